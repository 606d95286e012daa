import { AvroError, DecodeError, EncodeError, relocate } from '../errors/errors.js';
import { isStackOverflow, stackExhausted } from '../errors/limits.js';
import type { Plan } from '../resolve/plan.js';
import type { Read } from '../resolve/runtime.js';
import type { Schema } from '../schema/types.js';
import { findProblems } from '../values/checker.js';
import { MISFIT, type Write } from '../values/encoding.js';
import type { Settings } from '../values/settings.js';
import { checkBytes } from '../wire/arguments.js';
import { Input } from '../wire/input.js';
import type { Output } from '../wire/output.js';
import { interpretPlan } from './decoder.js';
import { interpretEncoder } from './encoder.js';

/** Reads the value at `input.pos`, which ends up after it. Nothing is built before the first value. */
export interface PlanRunner {
  read(input: Input): unknown;
}

/** Reads one value that must reach from `offset` to the end. `read` may be replaced by a quicker function. */
export interface MessageReader {
  read: (bytes: Uint8Array, offset: number) => unknown;
}

/** Appends a value. After an error, `out` holds what it held before. Nothing is built before the first value. */
export interface ValueWriter {
  write(out: Output, value: unknown): void;
}

/** Runs an interpreted reader, and gives its errors their final form. */
export function runInterpreted(read: Read, input: Input): unknown {
  try {
    return read(input, 0);
  } catch (error) {
    if (isStackOverflow(error)) throw stackExhausted(DecodeError);
    throw error instanceof AvroError ? relocate(error, { path: error.path.slice().reverse() }) : error;
  }
}

export function interpretedRunner(plan: () => Plan, settings: Settings): PlanRunner {
  let read: Read | undefined;
  return { read: (input) => runInterpreted((read ??= interpretPlan(plan(), settings)), input) };
}

export function checkEnd({ buf, pos }: Input): void {
  if (pos < buf.length) {
    throw new DecodeError('TRAILING_BYTES', `the value ends here, but ${buf.length - pos} more bytes follow`, {
      offset: pos,
    });
  }
}

export function interpretedMessages(plan: () => Plan, settings: Settings): MessageReader {
  const runner = interpretedRunner(plan, settings);
  return {
    read(bytes, offset) {
      checkBytes(bytes);
      const input = new Input(bytes, offset);
      const value = runner.read(input);
      checkEnd(input);
      return value;
    },
  };
}

/** Turns an encoder's bare failure into an error with a place and a cause. */
export function explainMisfit(error: unknown, schema: Schema, value: unknown, settings: Settings): unknown {
  const isOverflow = isStackOverflow(error);
  // Anything else was thrown by the value's own getter, and is the caller's to see.
  if (error !== MISFIT && !(error instanceof AvroError) && !isOverflow) return error;
  const [problem] = findProblems(schema, value, settings, 1);
  if (problem) return new EncodeError(problem.code, problem.reason, problem);
  if (isOverflow) return stackExhausted(EncodeError);
  return new EncodeError('INVALID_VALUE', (error as Error).message, { cause: error });
}

export function interpretedWriter(schema: Schema, settings: Settings): ValueWriter {
  let write: Write | undefined;
  return {
    write(out, value) {
      const used = out.pos - out.start;
      try {
        (write ??= interpretEncoder(schema, settings))(out, value, 0);
      } catch (error) {
        out.pos = out.start + used;
        throw explainMisfit(error, schema, value, settings);
      } finally {
        out.notes = undefined;
      }
    },
  };
}
