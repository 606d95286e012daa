import { interpretPlan, type TracedInput } from '../interpret/decoder.js';
import { checkEnd, runInterpreted, type MessageReader, type PlanRunner } from '../interpret/runners.js';
import { checkPlan } from '../resolve/failures.js';
import type { Plan } from '../resolve/plan.js';
import { pickFields, seekBranch } from '../resolve/projection.js';
import { resolve, selfPlan } from '../resolve/resolve.js';
import { BoundedCache, lazy } from '../schema/cache.js';
import type { Schema } from '../schema/types.js';
import type { Settings } from '../values/settings.js';
import { checkBytes, checkOffset } from '../wire/arguments.js';
import { Input } from '../wire/input.js';
import type { Decoder } from './api.js';
import { createMessageReader, createRunner, quickenJsonReader } from './back-end.js';
import { guessFraming, withLikelyCause } from './framing-hints.js';
import { byStyle, jsonReader, jsonText } from './json-transcoder.js';

/** The key under which the other entries find a Decoder's workings. */
export const WORKINGS = Symbol.for('avrolve.workings');

export interface DecoderWorkings {
  readonly settings: Settings;
  readonly runner: PlanRunner;
  readonly message: MessageReader;
}

export type WorkingDecoder = Decoder & { readonly [WORKINGS]: DecoderWorkings };

function checkedPlan(writer: Schema, reader: Schema): () => Plan {
  // A schema always reads itself, so that plan can wait until it is used.
  if (writer === reader) return () => selfPlan(writer);
  const plan = resolve(writer, reader);
  checkPlan(plan);
  return () => plan;
}

export function createDecoder(
  writer: Schema,
  reader: Schema,
  settings: Settings,
  hasOwnSchema: boolean,
): WorkingDecoder {
  const plan = checkedPlan(writer, reader);
  const runner = createRunner(plan, settings);
  const message = createMessageReader(plan, settings);
  const tracer = lazy(() => interpretPlan(plan(), settings, 'trace'));
  const json = byStyle((style) =>
    quickenJsonReader(
      jsonReader(writer, settings, style, (bytes) => message.read(bytes, 0)),
      plan,
      settings,
      style,
    ),
  );
  // Callers may well ask for the same route or fields with every message.
  const derived = lazy(() => new BoundedCache<string, unknown>(64));
  const remembered = <Made>(key: string, make: () => Made): Made =>
    (derived().get(key) ?? derived().set(key, make())) as Made;

  const diagnose = (error: unknown, bytes: Uint8Array): unknown => {
    const decodesFrom = (offset: number): boolean => {
      try {
        message.read(bytes, offset);
        return true;
      } catch {
        return false;
      }
    };
    return withLikelyCause(error, () => guessFraming(bytes, decodesFrom), hasOwnSchema);
  };

  return {
    schema: reader,
    decode(bytes) {
      try {
        return message.read(bytes, 0);
      } catch (error) {
        throw diagnose(error, bytes);
      }
    },
    decodeAt(bytes, offset = 0) {
      checkBytes(bytes);
      checkOffset(offset, bytes);
      const input = new Input(bytes, offset);
      return { value: runner.read(input), offset: input.pos };
    },
    decodeJson: (text, options) => json(options)(jsonText(text)),
    decodeWithBranches(bytes) {
      checkBytes(bytes);
      const input = Object.assign(new Input(bytes, 0), { path: [], branches: [] }) satisfies TracedInput;
      try {
        const value = runInterpreted(tracer(), input);
        checkEnd(input);
        return { value, branches: input.branches };
      } catch (error) {
        throw diagnose(error, bytes);
      }
    },
    branchAt: (path) =>
      remembered(`@${path}`, () => {
        const seek = seekBranch(plan(), reader, path);
        const seeker = createRunner(() => seek, settings);
        return (bytes: Uint8Array): never => {
          checkBytes(bytes);
          return seeker.read(new Input(bytes, 0)) as never;
        };
      }),
    pick: (paths) =>
      remembered(`#${JSON.stringify(paths)}`, () =>
        createDecoder(writer, pickFields(reader, paths), settings, hasOwnSchema),
      ),
    [WORKINGS]: { settings, runner, message },
  };
}
