import { AvroError, DecodeError, relocate } from '../errors/errors.js';
import { isStackOverflow } from '../errors/limits.js';
import {
  explainMisfit,
  interpretedRunner,
  interpretedWriter,
  type PlanRunner,
  type ValueWriter,
} from '../interpret/runners.js';
import type { Plan } from '../resolve/plan.js';
import type { Read } from '../resolve/runtime.js';
import type { Schema } from '../schema/types.js';
import type { Write } from '../values/encoding.js';
import type { Settings } from '../values/settings.js';
import { Input } from '../wire/input.js';
import type { Output } from '../wire/output.js';
import { DecoderGenerator } from './decoder.js';
import { EncoderGenerator } from './encoder.js';

/** Compiles at the first value. The interpreter takes over if the host refuses, and explains every failure. */
export class CompiledRunner implements PlanRunner {
  declare private fast: Read | undefined;
  declare private isLinked: boolean;
  declare private readonly plan: () => Plan;
  declare private readonly settings: Settings;
  declare private readonly interpreted: PlanRunner;

  constructor(plan: () => Plan, settings: Settings) {
    this.fast = undefined;
    this.isLinked = false;
    this.plan = plan;
    this.settings = settings;
    this.interpreted = interpretedRunner(plan, settings);
  }

  read(input: Input): unknown {
    const fast = this.fast ?? this.link();
    if (fast === undefined) return this.interpreted.read(input);
    const { pos, emptyItems } = input;
    try {
      return fast(input, 0);
    } catch (error) {
      return this.explain(error, input, pos, emptyItems);
    }
  }

  private link(): Read | undefined {
    if (this.isLinked) return undefined;
    this.isLinked = true;
    const generator = new DecoderGenerator(this.settings);
    return (this.fast = generator.program.link(generator.main(this.plan())));
  }

  private explain(error: unknown, input: Input, pos: number, emptyItems: number): unknown {
    const again = new Input(input.buf, pos);
    again.emptyItems = emptyItems;
    const value = this.interpreted.read(again);
    input.pos = again.pos;
    // Generated functions for wide records have large frames, so the interpreter may get further.
    if (isStackOverflow(error)) return value;
    // Only a custom logical type that fails now and then gets here.
    throw error instanceof AvroError ? relocate(error, { offset: pos, path: [] }, error.reason, DecodeError) : error;
  }
}

export class CompiledWriter implements ValueWriter {
  declare private fast: Write | undefined;
  declare private isLinked: boolean;
  declare private readonly schema: Schema;
  declare private readonly settings: Settings;
  declare private readonly interpreted: ValueWriter;

  constructor(schema: Schema, settings: Settings) {
    this.fast = undefined;
    this.isLinked = false;
    this.schema = schema;
    this.settings = settings;
    this.interpreted = interpretedWriter(schema, settings);
  }

  write(out: Output, value: unknown): void {
    const fast = this.fast ?? this.link();
    if (fast === undefined) return this.interpreted.write(out, value);
    const used = out.pos - out.start;
    try {
      fast(out, value, 0);
      out.notes = undefined;
    } catch (error) {
      this.explain(error, out, value, used);
    }
  }

  private link(): Write | undefined {
    if (this.isLinked) return undefined;
    this.isLinked = true;
    const generator = new EncoderGenerator(this.settings);
    return (this.fast = generator.program.link(generator.main(this.schema)));
  }

  private explain(error: unknown, out: Output, value: unknown, used: number): void {
    out.pos = out.start + used;
    out.notes = undefined;
    if (!isStackOverflow(error)) throw explainMisfit(error, this.schema, value, this.settings);
    this.interpreted.write(out, value);
  }
}
