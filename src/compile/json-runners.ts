import { AvroError } from '../errors/errors.js';
import { isStackOverflow } from '../errors/limits.js';
import type { Plan } from '../resolve/plan.js';
import type { Schema } from '../schema/types.js';
import { MISFIT } from '../values/encoding.js';
import type { Settings } from '../values/settings.js';
import { EncoderGenerator } from './encoder.js';
import { JsonDecoderGenerator } from './json-decoder.js';
import { jsonFormat } from './json-format.js';
import { JsonScanner } from './json-scanner.js';

// Short cuts for the specification's JSON. Whatever they do not take, a fault included, goes to `general`.

export function compiledJsonPrinter(
  schema: Schema,
  settings: Settings,
  general: (value: unknown) => string,
): (value: unknown) => string {
  const generator = new EncoderGenerator(schema, settings, jsonFormat);
  const print = generator.program.link<(out: object, value: unknown, depth: number) => string>(generator.main());
  if (!print) return general;
  return (value) => {
    try {
      return print({ notes: undefined }, value, 0);
    } catch (error) {
      // Anything else was thrown by the value's own getter.
      if (error !== MISFIT && !(error instanceof AvroError) && !isStackOverflow(error)) throw error;
      return general(value);
    }
  };
}

export function compiledJsonReader(
  plan: Plan,
  settings: Settings,
  general: (text: string) => unknown,
): (text: string) => unknown {
  const generator = new JsonDecoderGenerator(settings);
  const parse = generator.program.link<(scanner: JsonScanner, depth: number) => unknown>(generator.main(plan));
  if (!parse) return general;
  return (text) => {
    try {
      const scanner = new JsonScanner(text);
      const value = parse(scanner, 0);
      if (scanner.peek() < 0) return value;
    } catch {
      // The general reader knows whether this was a fault, and which.
    }
    return general(text);
  };
}
