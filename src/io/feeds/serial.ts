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
