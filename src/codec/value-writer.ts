import { EncoderGenerator } from '../compile/encoder.js';
import { AvroError, EncodeError, relocate } from '../errors/errors.js';
import { guardStack, isStackOverflow } from '../errors/limits.js';
import { interpretEncoder } from '../interpret/encoder.js';
import type { Schema } from '../schema/types.js';
import { findProblems } from '../values/checker.js';
import { MISFIT, type Write } from '../values/encoding.js';
import type { Settings } from '../values/settings.js';
import type { Output } from '../wire/output.js';
import { acquireOutput } from '../wire/pool.js';

/** Writes values of a schema, with generated code where the host allows. Nothing is built before the first value. */
export class ValueWriter {
  declare private readonly schema: Schema;
  declare private readonly settings: Settings;
  declare private fast: Write;

  constructor(schema: Schema, settings: Settings) {
    this.schema = schema;
    this.settings = settings;
    this.fast = (out, value, depth) =>
      (this.fast = this.compile() ?? interpretEncoder(schema, settings))(out, value, depth);
  }

  /** Appends a value. After an error, `out` holds what it held before. */
  write(out: Output, value: unknown): void {
    const used = out.pos - out.start;
    try {
      this.fast(out, value, 0);
    } catch (error) {
      this.explain(error, out, value, used);
    }
    out.notes = undefined;
  }

  encode(value: unknown, prefix?: Uint8Array): Uint8Array {
    const out = acquireOutput();
    try {
      if (prefix !== undefined) out.writeFixed(prefix);
      this.write(out, value);
      return out.take();
    } finally {
      out.release();
    }
  }

  /** Lends the bytes of a value to `use`, which must not keep them. */
  lend<Result>(value: unknown, use: (bytes: Uint8Array) => Result): Result {
    const out = acquireOutput();
    try {
      this.write(out, value);
      return use(out.buf.subarray(out.start, out.pos));
    } finally {
      out.release();
    }
  }

  private explain(error: unknown, out: Output, value: unknown, used: number): void {
    const rewind = (): void => {
      out.pos = out.start + used;
      out.notes = undefined;
    };
    rewind();
    const isOverflow = isStackOverflow(error);
    // Anything else was thrown by the value's own getter, and is the caller's to see.
    if (error !== MISFIT && !(error instanceof AvroError) && !isOverflow) throw error;
    const [problem] = findProblems(this.schema, value, this.settings, 1);
    if (problem) throw new EncodeError(problem.code, problem.reason, problem);
    if (error === MISFIT) throw new EncodeError('INVALID_VALUE', MISFIT.message);
    if (error instanceof AvroError)
      throw error.constructor === AvroError ? relocate(error, {}, error.reason, EncodeError) : error;
    try {
      // Generated functions for wide records have large frames, so the interpreter may get further.
      guardStack(() => interpretEncoder(this.schema, this.settings)(out, value, 0), EncodeError);
    } catch (again) {
      rewind();
      throw again;
    }
  }

  private compile(): Write | undefined {
    if (!this.settings.compile) return undefined;
    const generator = new EncoderGenerator(this.settings);
    return generator.program.link<Write>(generator.main(this.schema));
  }
}
