import { AvroError, DecodeError, relocate } from '../errors/errors.js';
import { isStackOverflow } from '../errors/limits.js';
import {
  explainMisfit,
  interpretedMessages,
  type MessageReader,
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
import { binaryFormat } from './binary-format.js';
import { DecoderGenerator } from './decoder.js';
import { EncoderGenerator } from './encoder.js';
import { MAX_VIEWED, releaseMirror } from './read-helpers.js';

/**
 * A plan is compiled for its second value. Compiling costs as much as interpreting a hundred, and many writers' schemas
 * are seen only once. The interpreter also takes over if the host refuses, and explains every failure.
 */
export const warmUp = { interpretedValues: 1 };

/** What to do when generated code failed on bytes that the interpreter then read. */
function afterRetry(value: unknown, error: unknown, bytes: Uint8Array, offset: number): unknown {
  // Generated functions for wide records have large frames, so the interpreter may get further.
  if (isStackOverflow(error) || bytes.length > MAX_VIEWED) return value;
  // Only a custom logical type that fails now and then gets here.
  throw error instanceof AvroError ? relocate(error, { offset, path: [] }, error.reason, DecodeError) : error;
}

/** The generated function takes the place of `read`, with nothing in between: that is a third of a small message's time. */
export function compiledMessages(plan: () => Plan, settings: Settings): MessageReader {
  const { read: interpret } = interpretedMessages(plan, settings);
  const explain = (error: unknown, bytes: Uint8Array, offset: number): unknown =>
    afterRetry(interpret(bytes, offset), error, bytes, offset);
  let values = 0;
  const reader: MessageReader = {
    read(bytes, offset) {
      if (values++ < warmUp.interpretedValues) return interpret(bytes, offset);
      const generator = new DecoderGenerator(plan(), settings);
      reader.read = generator.program.link<MessageReader['read']>(generator.wholeMessage(explain)) ?? interpret;
      return reader.read(bytes, offset);
    },
  };
  return reader;
}

export class CompiledRunner implements PlanRunner {
  declare private fast: Read | undefined;
  declare private attempts: number;
  declare private readonly plan: () => Plan;
  declare private readonly settings: Settings;
  declare private readonly interpreted: PlanRunner;

  constructor(plan: () => Plan, settings: Settings) {
    this.fast = undefined;
    this.attempts = 0;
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
    } finally {
      releaseMirror(input);
    }
  }

  private link(): Read | undefined {
    if (this.attempts++ !== warmUp.interpretedValues) return undefined;
    const generator = new DecoderGenerator(this.plan(), this.settings);
    return (this.fast = generator.program.link(generator.main()));
  }

  private explain(error: unknown, input: Input, pos: number, emptyItems: number): unknown {
    const again = new Input(input.buf, pos);
    again.emptyItems = emptyItems;
    const value = this.interpreted.read(again);
    input.pos = again.pos;
    return afterRetry(value, error, input.buf, pos);
  }
}

const MAX_USUAL_SIZE = 4096;

export class CompiledWriter implements ValueWriter {
  declare private fast: Write | undefined;
  declare private usualSize: number;
  declare private isLinked: boolean;
  declare private readonly schema: Schema;
  declare private readonly settings: Settings;
  declare private readonly interpreted: ValueWriter;

  constructor(schema: Schema, settings: Settings) {
    this.fast = undefined;
    this.usualSize = 0;
    this.isLinked = false;
    this.schema = schema;
    this.settings = settings;
    this.interpreted = interpretedWriter(schema, settings);
  }

  write(out: Output, value: unknown): void {
    const fast = this.fast ?? this.link();
    if (fast === undefined) return this.interpreted.write(out, value);
    // Growing in mid-value takes rare paths, and each one that is new throws the optimised code away.
    out.reserve(this.usualSize);
    const used = out.pos - out.start;
    try {
      fast(out, value, 0);
      this.usualSize = Math.max(this.usualSize, Math.min(out.pos - out.start - used, MAX_USUAL_SIZE));
      out.notes = undefined;
    } catch (error) {
      this.explain(error, out, value, used);
    }
  }

  private link(): Write | undefined {
    if (this.isLinked) return undefined;
    this.isLinked = true;
    const generator = new EncoderGenerator(this.schema, this.settings, binaryFormat);
    return (this.fast = generator.program.link(generator.main()));
  }

  private explain(error: unknown, out: Output, value: unknown, used: number): void {
    out.pos = out.start + used;
    out.postponed?.dropFrom(out.pos);
    out.notes = undefined;
    if (!isStackOverflow(error)) throw explainMisfit(error, this.schema, value, this.settings);
    this.interpreted.write(out, value);
  }
}
