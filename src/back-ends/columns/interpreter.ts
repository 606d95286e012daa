import type { BranchPlan, ContainerPlan, Plan, RecordPlan } from '../../resolve/plan.js';
import type { Field } from '../../schema/types.js';
import { lazy, memoize, PairMap } from '../../support/cache.js';
import { defaultBytes } from '../../values/default-bytes.js';
import type { Settings } from '../../values/settings.js';
import { Input } from '../../wire/input.js';
import { interpretPlan } from '../interpret/decoder.js';
import { giveUp } from '../runtime/give-up.js';
import { enter } from '../runtime/reading.js';
import { childrenByName, routeTo } from './column-tree.js';
import { costOfNull, type Column } from './column.js';
import { fillLeaf, type Fill } from './leaves.js';
import { viewPadder } from './padded-view.js';
import { fillText } from './text.js';

/** Gives the input to read a field's default from, at its start. The record that holds it has counted its values. */
export const defaultInput = /* @__PURE__ */ memoize((field: Field): (() => Input) => {
  const input = lazy(() => {
    const made = new Input(defaultBytes(field), 0);
    viewPadder()(made);
    return made;
  });
  return () => {
    input().rewind(0, -(2 ** 30));
    return input();
  };
});

/** Follows a plan into columns with closures. It notices faults, and leaves explaining them to row decoding. */
export function interpretColumns(root: Plan, rootColumn: Column, settings: Settings): Fill {
  const { limits } = settings;
  const records = new PairMap<Plan, Column, Fill>();

  function fill(plan: Plan, column: Column): Fill {
    if (plan.op === 'union') {
      const branches = plan.branches.map((branch) => fill(branch, column));
      return (input, slot, depth) => branches[input.readIndex(branches)](input, slot, depth);
    }
    if (plan.op === 'branch') return branch(plan, column);
    const bare = value(plan, column);
    if (!column.shape.nullable) return bare;
    return (input, slot, depth) => {
      column.valid[slot] = 1;
      bare(input, slot, depth);
    };
  }

  function branch({ reader, index, plan }: BranchPlan, column: Column): Fill {
    if (column.shape.layout === 'union') {
      const route = routeTo(column, index);
      const [holder, child] = route.at(-1)!;
      const inner = fill(plan, holder.shape.children[child]);
      return (input, slot, depth) => {
        for (const [union, number] of route) slot = union.select(slot, number);
        inner(input, slot, depth);
      };
    }
    if (reader.branches[index].type !== 'null') return fill(plan, column);
    const cost = costOfNull(column);
    return (input, slot) => {
      enter(input, 0, cost, limits);
      column.clear(slot);
    };
  }

  function value(plan: Plan, column: Column): Fill {
    if (plan.op === 'logical') return value(plan.plan, column);
    if (plan.op === 'array' || plan.op === 'map') return list(plan, column);
    if (plan.op === 'record') return records.get(plan, column) ?? records.set(plan, column, record(plan, column));
    return plan.op === 'fail' ? giveUp : fillLeaf(plan, column, settings);
  }

  function list({ op, items, itemSize }: ContainerPlan, column: Column): Fill {
    const [child] = column.shape.children;
    const [keys, values] = op === 'map' ? child.shape.children : [undefined, child];
    const fillItem = fill(items, values);
    return (input, slot, depth) => {
      enter(input, depth, 0, limits);
      let item = column.offsets[slot];
      for (let count; (count = input.readBlock(itemSize)) > 0;) {
        const { blockEnd } = input;
        if (itemSize === 0) enter(input, depth, count, limits);
        for (; count > 0; count--, item++) {
          child.reserve(item + 1);
          if (keys) fillText(keys, item, input, settings.replaceInvalidUtf8);
          fillItem(input, item, depth + 1);
        }
        input.closeBlock(blockEnd);
      }
      column.offsets[slot + 1] = item;
    };
  }

  function record({ steps, emptyItems }: RecordPlan, column: Column): Fill {
    const fills = steps.map((step): Fill => {
      if (step.action === 'skip') {
        const skip = interpretPlan(step.plan, settings, 'skip');
        return (input, _, depth) => skip(input, depth);
      }
      const fillField = fill(step.plan, childrenByName(column).get(step.name)!);
      if (step.action !== 'default') return fillField;
      const source = defaultInput(step.field);
      return (_, slot, depth) => fillField(source(), slot, depth);
    });
    return (input, slot, depth) => {
      enter(input, depth, emptyItems, limits);
      for (let i = 0; i < fills.length; i++) fills[i](input, slot, depth + 1);
    };
  }

  return fill(root, rootColumn);
}
