import { BinaryWriter } from 'avrolve';
import { bytes } from './helpers.js';

export const SYNC = bytes('f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff');
export const join = (...parts) =>
  new Uint8Array(Buffer.concat(parts.map((part) => (typeof part === 'string' ? bytes(part) : part))));

/** A header built without the library's container code. */
export function header(schema, codec = 'null') {
  const writer = new BinaryWriter().writeFixed(bytes('4f626a01')).writeInt(2);
  writer.writeString('avro.schema').writeString(JSON.stringify(schema)).writeString('avro.codec').writeString(codec);
  return writer.writeInt(0).writeFixed(SYNC).toBytes();
}

export const block = (count, ...data) =>
  new BinaryWriter()
    .writeLong(count)
    .writeBytes(join(...data))
    .writeFixed(SYNC)
    .toBytes();

/** Gives each piece in one reused buffer, as some producers do. */
export async function* inPieces(data, size) {
  const buffer = new Uint8Array(size);
  for (let at = 0; at < data.length; at += size) {
    const piece = data.subarray(at, at + size);
    buffer.set(piece);
    yield buffer.subarray(0, piece.length);
  }
}

/** What a file delivers, and the error that ends it. */
export async function drain(opening) {
  const values = [];
  try {
    for await (const value of await opening) values.push(value);
    return { values };
  } catch (error) {
    return { values, error };
  }
}
