import { PLAIN_KERNEL, SIMD_KERNEL } from "#kernel-bytes";
import type { Budget } from "./budget.js";
import type { RouteModel } from "./route-model.js";

/** Of an object or an array in the kernel's memory. */
export type Address = number;

/** ../kernel/index.ts and with-simd.ts name the arguments. */
type Exported =
  | "reset"
  | "ints"
  | "floats"
  | "lengthOf"
  | "newProblem"
  | "newStraightLineModel"
  | "newHostedModel"
  | "bestPlace"
  | "newAnnealer"
  | "load"
  | "fill"
  | "soften"
  | "focus"
  | "anneal"
  | "collect"
  | "recombine"
  | "stopsOf"
  | "prizeOf"
  | "costOf"
  | "newPackedAnnealer"
  | "newRelaxation"
  | "improve"
  | "startDive"
  | "fixRoute";
type Exports = Record<Exported, (...values: number[]) => number> & { memory: { buffer: ArrayBuffer } };

// TypeScript declares this only with the browser's globals.
declare const WebAssembly: {
  CompileError: ErrorConstructor;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Exports };
};

function compileKernel(): object {
  try {
    return new WebAssembly.Module(Buffer.from(SIMD_KERNEL, "base64"));
  } catch (error) {
    if (!(error instanceof WebAssembly.CompileError)) throw error;
    return new WebAssembly.Module(Buffer.from(PLAIN_KERNEL, "base64"));
  }
}

/** The search's inner loop, as WebAssembly. A thread has one, which holds one search at a time. */
export class Kernel {
  private static only: Kernel | undefined;
  readonly call: Exports;
  /** What the kernel's questions go to. A search sets them before it starts. */
  budget!: Budget;
  model!: RouteModel;
  private words = new Int32Array(0);

  /** Ends the life of every address that was given out before. */
  static emptied(): Kernel {
    Kernel.only ??= new Kernel();
    Kernel.only.call.reset();
    return Kernel.only;
  }

  /** False on a processor without SIMD, as some virtual machines have. The last five exports are then missing. */
  static get hasSimd(): boolean {
    Kernel.only ??= new Kernel();
    return "newPackedAnnealer" in Kernel.only.call;
  }

  private constructor() {
    this.call = new WebAssembly.Instance(compileKernel(), {
      recreate: { isOutOfTime: () => this.budget.isOutOfTime() },
      "hosted-model": {
        setRoute: (route: number, ships: Address, count: number) =>
          this.model.setRoute(route, this.intsAt(ships, count), count),
        bestInsertion: (route: number, ship: number, limit: number) => this.model.bestInsertion(route, ship, limit),
        insertionIndex: () => this.model.insertionIndex,
        distance: (ship: number, other: number) => this.model.distance(ship, other),
      },
    }).exports;
  }

  copyInts(values: ArrayLike<number>): Address {
    const address = this.call.ints(values.length);
    this.intsAt(address).set(values);
    return address;
  }

  copyFloats(values: Float64Array): Address {
    const address = this.call.floats(values.length);
    new Float64Array(this.call.memory.buffer, address, values.length).set(values);
    return address;
  }

  /** A view, which is good until the next call into the kernel. */
  intsAt(address: Address, length = this.call.lengthOf(address)): Int32Array {
    // Memory that grows leaves every earlier view empty.
    if (this.words.length === 0) this.words = new Int32Array(this.call.memory.buffer);
    const first = address / Int32Array.BYTES_PER_ELEMENT;
    return this.words.subarray(first, first + length);
  }
}
