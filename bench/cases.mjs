import assert from 'node:assert/strict';
import avsc from 'avsc';
import { createCodec } from 'avrolve';

function withType(value) {
  const [[$type, fields]] = Object.entries(value.message);
  return { ...value, message: { $type, ...fields } };
}

/** Both libraries set up for one workload, and seen to agree before anything is timed. */
export function prepare({ name, schema, reader, values, wrapped }, options) {
  const codec = createCodec(schema, options);
  const readerCodec = createCodec(reader, options);
  const decoder = readerCodec.from(schema);
  const type = avsc.Type.forSchema(schema);
  const readerType = avsc.Type.forSchema(reader);
  const resolver = readerType.createResolver(type);
  const ours = wrapped ? values.map(withType) : values;
  const messages = values.map((value) => type.toBuffer(value));
  messages.forEach((message, i) => {
    assert(message.equals(codec.encode(ours[i])), `${name}: encode differs`);
    assert(message.equals(codec.encode(codec.decode(message))), `${name}: decode differs`);
    const resolved = readerType.toBuffer(readerType.fromBuffer(message, resolver));
    assert(resolved.equals(readerCodec.encode(decoder.decode(message))), `${name}: resolve differs`);
  });
  return { name, schema, codec, decoder, type, readerType, resolver, ours, values, messages };
}
