// Usage: npm run code -- READER.avsc [WRITER.avsc]. Prints the JavaScript that is generated for a schema.
import { readFileSync } from 'node:fs';
import { AvroError, createCodec } from 'avrolve';
import { format } from 'prettier';

const [reader, writer = reader] = process.argv.slice(2).map((path) => readFileSync(path));
if (!reader) throw new Error('Usage: npm run code -- READER.avsc [WRITER.avsc]');
const codec = createCodec(reader);
const decoder = codec.from(writer);

function sourceOf(use) {
  const Real = Function;
  let source;
  globalThis.Function = new Proxy(Real, { construct: (_, parts) => new Real(parts[0], (source = parts[1])) });
  // Using a function twice compiles it, whether or not the input is any good.
  for (let i = 0; i < 2; i++) {
    try {
      use();
    } catch (error) {
      if (!(error instanceof AvroError)) throw error;
    }
  }
  globalThis.Function = Real;
  return source;
}

const uses = {
  decode: () => decoder.decode(new Uint8Array()),
  encode: () => codec.encode(undefined),
};
for (const [name, use] of Object.entries(uses)) {
  console.log(await format(`function ${name}(constants) {${sourceOf(use)}}`, { parser: 'babel', printWidth: 120 }));
}
