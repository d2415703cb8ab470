import { crc32, joinBytes } from "../../bytes";
import type { FileLog } from "../file-log";
import { fflate } from "../libraries";
import { checkFileSize, LIMITS } from "../limits";
import { InputError } from "../../problem";
import { startsWith } from "./encoding";

/** Deflate grows at most 1,032 times, so one step adds at most 17 MB before the size is checked. */
const STEP = 1 << 14;
const SMALL = 1 << 24;

export const isGzip = (bytes: Uint8Array): boolean => startsWith(bytes, [0x1f, 0x8b]);
export const isZip = (bytes: Uint8Array): boolean => startsWith(bytes, [0x50, 0x4b, 3, 4]);

function checkExpansion(packed: number, size: number, log: FileLog): void {
  checkFileSize(log.file, size);
  if (size <= SMALL || size <= packed * LIMITS.expansion) return;
  const message = `It unpacks to more than ${LIMITS.expansion} times its size, which is the limit. Unpack it yourself.`;
  log.refuse("too-large", undefined, message);
}

function unpacking<T>(log: FileLog, unpack: () => T): T {
  try {
    return unpack();
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    return log.refuse("unreadable-file", undefined, "The compressed data is damaged or cut short. Get the file again.");
  }
}

export function gunzip(bytes: Uint8Array, log: FileLog): Uint8Array {
  const parts: Uint8Array[] = [];
  const memberEnds: number[] = [];
  let [packed, size] = [0, 0];
  const stream = new (fflate().Gunzip)((part) => {
    checkExpansion(packed, (size += part.length), log);
    parts.push(part);
  });
  stream.onmember = (offset) => memberEnds.push(offset);
  return unpacking(log, () => {
    while (packed < bytes.length) stream.push(bytes.subarray(packed, (packed += STEP)), packed >= bytes.length);
    const whole = joinBytes(parts);
    verifyMembers(bytes, [...memberEnds, bytes.length], whole);
    return whole;
  });
}

/** fflate ignores the checksums, and a flipped bit can turn one digit into another. */
function verifyMembers(packed: Uint8Array, ends: readonly number[], whole: Uint8Array): void {
  const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
  let start = 0;
  for (const end of ends) {
    const member = whole.subarray(start, (start += view.getUint32(end - 4, true)));
    if (crc32(member) !== view.getUint32(end - 8, true)) throw new Error("wrong checksum");
  }
  if (start !== whole.length) throw new Error("wrong length");
}

/** Gives a zip archive's entries by path, unpacking only those asked for. The limits hold for their sum. */
export function zipReader(bytes: Uint8Array, log: FileLog): (path: string) => Uint8Array | undefined {
  let total = 0;
  return (path) => {
    const filter = (entry: { name: string; originalSize: number }) => {
      if (entry.name.toLowerCase() !== path.toLowerCase()) return false;
      checkExpansion(bytes.length, (total += entry.originalSize), log);
      return true;
    };
    return Object.values(unpacking(log, () => fflate().unzipSync(bytes, { filter })))[0];
  };
}
