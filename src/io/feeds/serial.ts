import { read } from "node:fs";
import { promisify } from "node:util";
import { SerialPort } from "serialport";
import type { SourceOf } from "./source-config.js";
import type { Transport } from "./transport.js";

/** A receiver on a serial or USB port, at 8 data bits, no parity and 1 stop bit. */
export function serialPort({ path, baudRate }: SourceOf<"serial">): Transport {
  return {
    address: path,
    open(link) {
      const inlet = link.inlet();
      const port = new SerialPort({ path, baudRate, autoOpen: false });
      port.once("open", () => endAtEndOfFile(port));
      port.on("data", (chunk: Buffer) => inlet.write(chunk));
      port.on("error", (error) => link.down(error));
      port.on("close", () => link.down("the device went away"));
      const opened = new Promise<void>((resolve) => {
        port.open((error) => {
          if (error) link.down(error.message.replace(/^Error:? /, ""));
          else link.up();
          resolve();
        });
      });
      return async () => {
        await opened;
        if (port.isOpen) await new Promise((resolve) => port.close(resolve));
      };
    },
  };
}

/**
 * An unplugged device reads as an empty file. serialport takes that for "no data yet" and tries again at once, without
 * end, so this takes the place of its read on Linux and macOS.
 */
function endAtEndOfFile({ port: device }: SerialPort): void {
  if (!device || !("poller" in device)) return;
  const readable = (): Promise<void> =>
    new Promise((resolve, reject) => device.poller.once("readable", (error) => (error ? reject(error) : resolve())));
  device.read = async (buffer, offset, length) => {
    while (device.fd !== null) {
      try {
        const { bytesRead } = await promisify(read)(device.fd, buffer, offset, length, null);
        if (bytesRead === 0) break;
        return { buffer, bytesRead };
      } catch (error) {
        if (!["EAGAIN", "EINTR"].includes(Object(error).code)) throw error;
      }
      if (device.fd !== null) await readable();
    }
    throw new Error("the device went away");
  };
}
