import type { BranchPlan, ContainerPlan, Plan, RecordPlan, Step } from '../../resolve/plan.js';
import { shortName } from '../../schema/names.js';
import { symbolIndexes } from '../../schema/scalars.js';
import type { EnumSchema } from '../../schema/types.js';
import { PairMap } from '../../support/cache.js';
import type { Settings } from '../../values/settings.js';
import { DecoderGenerator } from '../compile/binary/decoder.js';
import { READ_LOCALS, viaInput, WireReads } from '../compile/binary/wire-reads.js';
import { js, type Code, type Entry, type Part, type Program } from '../compile/code.js';
import { childrenByName, routeTo, valueColumn } from './column-tree.js';
import { costOfNull, type Column } from './column.js';
import { defaultInput } from './interpreter.js';
import { fillLeaf, needsNoConversion } from './leaves.js';
import { viewPadder } from './padded-view.js';
import { readNullable, readPrimitive, WORD_LOCALS, type Target } from './word-reads.js';

/** Wider records are filled by several functions, each small enough for V8 to optimise soon. */
const MAX_FUNCTION_FIELDS = 16;

const PARAMETERS = js`input, slot, depth`;
const SLOT = js`slot`;
const KEY = { op: 'read', type: 'string', as: 'string' } as const;

/**
 * Writes the JavaScript that reads one record into a row of columns. The usual types are written out. Strings are left
 * for `checkText`.
 */
export class ColumnGenerator {
  readonly #program: Program;
  readonly #settings: Settings;
  readonly #wire: WireReads;
  readonly #skipper: DecoderGenerator;
  readonly #records = new PairMap<Plan, Column, Code[]>();

  constructor(program: Program, root: Plan, settings: Settings) {
    this.#program = program;
    this.#settings = settings;
    this.#wire = new WireReads(program, settings.replaceInvalidUtf8, true);
    this.#skipper = new DecoderGenerator(program, root, settings);
  }

  main(plan: Plan, table: Column): Entry {
    const program = this.#program;
    return {
      hint: 'fill',
      parameters: js`input, slot`,
      save: js`const start = input.pos, emptyItems = input.emptyItems, depth = 0;`,
      body: () => [
        js`if (input.view === undefined) ${program.use(viewPadder(), 'padView')}(input);`,
        this.#body(this.#fill(plan, valueColumn(table), SLOT, 0)),
        program.require(js`pos <= size`),
      ],
      restore: js`input.rewind(start, emptyItems);\n${program.use(table, 'table')}.truncate(slot);`,
    };
  }

  #body(statements: Part): Part {
    return [READ_LOCALS, WORD_LOCALS, js`let value;`, statements, js`input.pos = pos;`];
  }

  #use(column: Column): Code {
    return this.#program.use(column, column.shape.name || 'column');
  }

  #target(column: Column, slot: Code): Target {
    return { column, name: this.#use(column), slot };
  }

  #fill(plan: Plan, column: Column, slot: Code, level: number): Part {
    if (plan.op === 'union') {
      const usual = readNullable(this.#program, plan.branches, this.#target(column, slot));
      if (!usual) return this.#union(plan.branches, column, slot, level);
      const general = this.#program.define('fillUnusual', PARAMETERS, () =>
        this.#body(this.#union(plan.branches, column, SLOT, 0)),
      );
      return js`${usual} else { ${viaInput(undefined, js`${general}(input, ${slot}, 0)`)} }`;
    }
    if (plan.op === 'branch') return this.#branch(plan, column, slot, level);
    return [
      column.shape.nullable && js`${this.#use(column)}.valid[${slot}] = 1;`,
      this.#value(plan, column, slot, level),
    ];
  }

  #union(branches: readonly Plan[], column: Column, slot: Code, level: number): Part {
    const cases = branches.map(
      (branch, index) => js`case ${2 * index}: {\n${this.#fill(branch, column, slot, level)}\nbreak;\n}`,
    );
    return js`${this.#wire.doubledIndex()}\nswitch (byte) {\n${cases}\ndefault: ${this.#program.giveUp};\n}`;
  }

  #branch({ reader, index, plan }: BranchPlan, column: Column, slot: Code, level: number): Part {
    if (column.shape.layout !== 'union') {
      return reader.branches[index].type === 'null' ? this.#clear(column, slot) : this.#fill(plan, column, slot, level);
    }
    const route = routeTo(column, index);
    const [holder, child] = route.at(-1)!;
    const inner = this.#program.name('slot');
    const selected = route.reduce(
      (outer, [union, number]) => js`${this.#use(union)}.select(${outer}, ${number})`,
      slot,
    );
    return [js`const ${inner} = ${selected};`, this.#fill(plan, holder.shape.children[child], inner, level)];
  }

  #clear(column: Column, slot: Code): Part {
    const name = this.#use(column);
    const { layout } = column.shape;
    const invalid = js`${name}.valid[${slot}] = 0;`;
    if (layout === 'binary' || layout === 'list')
      return js`${invalid} ${name}.offsets[${slot} + 1] = ${name}.offsets[${slot}];`;
    if (layout === 'int64') return js`${invalid} ${name}.values[2 * ${slot}] = ${name}.values[2 * ${slot} + 1] = 0;`;
    if (layout !== 'struct' && layout !== 'fixed') return js`${invalid} ${name}.values[${slot}] = 0;`;
    return [costOfNull(column) > 0 && this.#skipper.countEmpty(costOfNull(column)), js`${name}.clear(${slot});`];
  }

  #value(plan: Plan, column: Column, slot: Code, level: number): Part {
    if (plan.op === 'logical') return this.#value(plan.plan, column, slot, level);
    if (plan.op === 'array' || plan.op === 'map') return this.#list(plan, column, slot, level);
    if (plan.op === 'fail') return js`${this.#program.giveUp};`;
    if (plan.op === 'record') {
      const parts = this.#records.get(plan, column) ?? this.#records.set(plan, column, this.#record(plan, column));
      return [
        this.#skipper.checkDepth(level),
        plan.emptyItems > 0 && this.#skipper.countEmpty(plan.emptyItems),
        parts.map((part) => viaInput(undefined, js`${part}(input, ${slot}, depth + ${level})`)),
      ];
    }
    return this.#leaf(plan, column, slot);
  }

  #leaf(plan: Plan, column: Column, slot: Code): Part {
    const general = (): Code => {
      const fill = this.#program.use(fillLeaf(plan, column, this.#settings, false), 'fill');
      return viaInput(undefined, js`${fill}(input, ${slot}, 0)`);
    };
    const usual = readPrimitive(this.#program, plan, this.#target(column, slot));
    return usual ? js`${usual} else { ${general()} }` : (this.#converted(plan, column, slot) ?? general());
  }

  /** Symbols and promoted numbers. */
  #converted(plan: Plan, column: Column, slot: Code): Part {
    const [wire, name, value] = [this.#wire, this.#use(column), js`value`];
    const { layout, schema } = column.shape;
    const store = (what: Code): Code => js`${name}.values[${slot}] = ${what};`;
    if (plan.op === 'enum') {
      const indexes = plan.symbols.map((symbol) => symbolIndexes(schema as EnumSchema).get(symbol));
      return [
        wire.doubledIndex(),
        store(js`${this.#program.use(indexes, 'indexes')}[byte / 2] ?? ${this.#program.giveUp}`),
      ];
    }
    if (plan.op !== 'read' || !needsNoConversion(column)) return undefined;
    if (plan.type === 'float') return [wire.float(value, 4), store(value)];
    if (plan.type !== 'int') return undefined;
    const asLong = js`${name}.values[2 * ${slot}] = value; ${name}.values[2 * ${slot} + 1] = value >> 31;`;
    return [wire.int(value), layout === 'int64' ? asLong : store(value)];
  }

  #list({ op, items, itemSize }: ContainerPlan, column: Column, slot: Code, level: number): Part {
    const [child] = column.shape.children;
    const [keys, values] = op === 'map' ? child.shape.children : [undefined, child];
    const [item, count, end] = ['item', 'count', 'end'].map((hint) => this.#program.name(hint));
    return js`${this.#skipper.checkDepth(level)}
let ${item} = ${this.#use(column)}.offsets[${slot}], ${count} = 0, ${end} = -1;
for (;;) {
${this.#wire.block(count, end, itemSize)}
if (${count} === 0) break;
${itemSize === 0 && this.#skipper.countEmpty(count)}
for (; ${count} > 0; ${count}--, ${item}++) {
if (${item} >= ${this.#use(child)}.capacity) ${this.#use(child)}.reserve(${item} + 1);
${keys && this.#leaf(KEY, keys, item)}
${this.#fill(items, values, item, level + 1)}
}
if (${end} >= 0 && ${end} !== pos) ${this.#program.giveUp};
}
${this.#use(column)}.offsets[${slot} + 1] = ${item};`;
  }

  #record({ steps, reader }: RecordPlan, column: Column): Code[] {
    return Array.from({ length: Math.ceil(steps.length / MAX_FUNCTION_FIELDS) }, (_, index) => {
      const some = steps.slice(index * MAX_FUNCTION_FIELDS, (index + 1) * MAX_FUNCTION_FIELDS);
      return this.#program.define(`fill${shortName(reader.name)}`, PARAMETERS, () =>
        this.#body(some.map((step) => this.#step(step, column))),
      );
    });
  }

  #step(step: Step, struct: Column): Part {
    if (step.action === 'skip') return this.#skipper.skip(step.plan, 1);
    const fill = (): Part => this.#fill(step.plan, childrenByName(struct).get(step.name)!, SLOT, 1);
    if (step.action !== 'default') return fill();
    const fillDefault = this.#program.define('fillDefault', PARAMETERS, () => this.#body(fill()));
    return js`${fillDefault}(${this.#program.use(defaultInput(step.field), 'fallback')}(), slot, depth);`;
  }
}
