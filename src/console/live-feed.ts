import { applyFrame, LIVE_PROTOCOL, type Scene, TOKEN_PROTOCOL_PREFIX } from "../io/http/scene-frames.js";
import { type Trail, Trails } from "../io/http/trails.js";
import { currentToken, getJson } from "./api.js";

const RETRY_MS = 2000;
/** A link can die without closing. This leaves a slow one time to carry a whole frame. */
const DEAD_MS = 30_000;

export interface Picture {
  scene: Scene;
  trails: Trails;
}

function openSocket(): WebSocket {
  const token = currentToken();
  const encoded = token && btoa(token).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const protocols = encoded ? [LIVE_PROTOCOL, TOKEN_PROTOCOL_PREFIX + encoded] : [LIVE_PROTOCOL];
  return new WebSocket(new URL("page/live", location.href).href.replace(/^http/, "ws"), protocols);
}

/** Follows the station, reconnecting for as long as it takes. Gives a function that stops it. */
export function followStation(onPicture: (picture: Picture) => void, onLost: () => void): () => void {
  let socket: WebSocket;
  let timer: number | undefined;
  let scene: Scene | undefined;
  let trails = new Trails();
  const close = (): void => {
    clearTimeout(timer);
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close();
  };
  const retry = (): void => {
    close();
    onLost();
    timer = setTimeout(connect, RETRY_MS);
  };
  const expectFrame = (): void => {
    clearTimeout(timer);
    timer = setTimeout(retry, DEAD_MS);
  };
  function connect(): void {
    socket = openSocket();
    expectFrame();
    socket.onclose = retry;
    socket.onopen = async () => {
      // Without the station's trails, the page starts its own.
      const { ships } = await getJson<{ ships: Trail[] }>("page/trails").catch(() => ({ ships: [] }));
      trails = new Trails(ships);
    };
    socket.onmessage = ({ data }) => {
      scene = applyFrame(scene, JSON.parse(data));
      trails.extend(scene.ships, Date.parse(scene.time));
      onPicture({ scene, trails });
      expectFrame();
      socket.send("next");
    };
  }
  connect();
  return close;
}
