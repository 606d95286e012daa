import type { ValueWriter } from '../interpret/runners.js';
import { acquireOutput, releaseOutput } from '../wire/pool.js';

export function encodeMessage(writer: ValueWriter, value: unknown, prefix?: Uint8Array): Uint8Array {
  const out = acquireOutput();
  if (prefix !== undefined) out.writeFixed(prefix);
  try {
    writer.write(out, value);
    return out.take();
  } finally {
    releaseOutput(out);
  }
}

/** Lends the bytes of a value to `use`, which must not keep them. */
export function lendMessage<Result>(writer: ValueWriter, value: unknown, use: (bytes: Uint8Array) => Result): Result {
  const out = acquireOutput();
  try {
    writer.write(out, value);
    return use(out.buf.subarray(out.start, out.pos));
  } finally {
    releaseOutput(out);
  }
}
