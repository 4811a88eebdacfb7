import type { Scene } from "../io/http/scene-frames.js";

/** As far as can be from each other and from the ships' blue, amber, green and red. */
const FIRST_HUES = [300, 195, 350, 110, 265, 50];
const GOLDEN_ANGLE_DEG = 137.5;

/** The name of the style variable that holds a drone's colour. */
export function colourOf({ drones }: Pick<Scene, "drones">, id: string): string {
  return `drone-${drones.findIndex((drone) => drone.id === id)}`;
}

/** A style that makes `--drone` that drone's colour. */
export function tintOf(scene: Pick<Scene, "drones">, id: string): Record<string, string> {
  return { "--drone": `var(--${colourOf(scene, id)})` };
}

/** A style that defines every drone's colour. The theme sets how light they are. */
export function droneColours({ drones }: Pick<Scene, "drones">): Record<string, string> {
  const hueOf = (index: number): number => FIRST_HUES[index] ?? (index * GOLDEN_ANGLE_DEG) % 360;
  return Object.fromEntries(drones.map((_, index) => [`--drone-${index}`, `oklch(var(--drone-tone) ${hueOf(index)})`]));
}
