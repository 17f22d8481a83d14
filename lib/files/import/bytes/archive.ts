import { Unzip, UnzipInflate } from "fflate";
import { isDue, pause } from "@/lib/base/pacing";

export type Sink = (bytes: Uint8Array, isLast: boolean) => void;

const PACKED_STEP = 16 * 1024;
const UNPACKED_STEP = 64 * 1024;

/** Gives each part of a zip archive, some bytes at a time, to the sink that is chosen for its name, if one is. */
export async function unpack(bytes: Buffer, sinkFor: (name: string) => Sink | undefined): Promise<void> {
  const unpacked: [Sink, Uint8Array, boolean][] = [];
  const archive = new Unzip((file) => {
    const sink = sinkFor(file.name);
    if (!sink) return;
    file.ondata = (error, data, isLast) => {
      if (error) throw error;
      for (let start = 0; start === 0 || start < data.length; start += UNPACKED_STEP) {
        const end = start + UNPACKED_STEP;
        unpacked.push([sink, data.subarray(start, end), isLast && end >= data.length]);
      }
    };
    file.start();
  });
  archive.register(UnzipInflate);
  for (let start = 0; start < bytes.length; start += PACKED_STEP) {
    archive.push(bytes.subarray(start, start + PACKED_STEP), start + PACKED_STEP >= bytes.length);
    if (isDue()) await pause();
    for (const [sink, data, isLast] of unpacked.splice(0)) {
      sink(data, isLast);
      if (isDue()) await pause();
    }
  }
}
