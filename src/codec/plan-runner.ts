import { DecoderGenerator } from '../compile/decoder.js';
import { AvroError, DecodeError, relocate } from '../errors/errors.js';
import { guardStack, isStackOverflow, stackExhausted } from '../errors/limits.js';
import { interpretPlan } from '../interpret/decoder.js';
import type { Plan } from '../resolve/plan.js';
import type { Read } from '../resolve/runtime.js';
import type { Settings } from '../values/settings.js';
import { Input } from '../wire/input.js';

/** Runs an interpreted reader, and gives its errors their final form. */
export function runInterpreted(read: Read, input: Input): unknown {
  try {
    return read(input, 0);
  } catch (error) {
    if (isStackOverflow(error)) throw stackExhausted(DecodeError);
    throw error instanceof AvroError ? relocate(error, { path: error.path.slice().reverse() }) : error;
  }
}

/** Reads values by a plan, with generated code where the host allows. Nothing is built before the first value. */
export class PlanRunner {
  declare readonly plan: () => Plan;
  declare private readonly settings: Settings;
  declare private fast: Read;
  declare private interpreted: Read | undefined;

  constructor(plan: () => Plan, settings: Settings) {
    this.plan = plan;
    this.settings = settings;
    this.interpreted = undefined;
    this.fast = (input, depth) => (this.fast = this.compile() ?? this.interpreter())(input, depth);
  }

  /** The value at `input.pos`, which ends up after it. */
  read(input: Input): unknown {
    const { pos, emptyItems } = input;
    try {
      return this.fast(input, 0);
    } catch (error) {
      return this.explain(error, input, pos, emptyItems);
    }
  }

  /** Reads again with the interpreter, so that both back ends give one and the same error. */
  private explain(error: unknown, input: Input, pos: number, emptyItems: number): unknown {
    const again = new Input(input.buf, pos);
    again.emptyItems = emptyItems;
    const value = runInterpreted(this.interpreter(), again);
    input.pos = again.pos;
    // Generated functions for wide records have large frames, so the interpreter may get further.
    if (isStackOverflow(error)) return value;
    // Only a custom logical type that fails now and then gets here.
    throw error instanceof AvroError ? relocate(error, { offset: pos, path: [] }, error.reason, DecodeError) : error;
  }

  private interpreter(): Read {
    return (this.interpreted ??= guardStack(() => interpretPlan(this.plan(), this.settings)));
  }

  private compile(): Read | undefined {
    if (!this.settings.compile) return undefined;
    const generator = new DecoderGenerator(this.settings);
    return generator.program.link<Read>(generator.main(this.plan()));
  }
}
