import { nodesOf, type Plan } from '../resolve/plan.js';
import type { Settings } from '../values/settings.js';

/** Messages of fewer fields than this, without arrays or maps, are too short to repay a DataView. */
const MIN_VIEWED_FIELDS = 7;

/** What the generator wants to know of a whole plan before it starts. */
export interface Survey {
  repaysView: boolean;
  /** Whether a custom logical type runs while reading. */
  callsUsers: boolean;
}

export function survey(root: Plan, settings: Settings): Survey {
  const nodes = [...nodesOf(root)];
  const repaysView = nodes.some(
    (node) => 'items' in node || ('steps' in node && node.steps.length >= MIN_VIEWED_FIELDS),
  );
  const isCustom = (node: Plan): boolean =>
    node.op === 'logical' && (settings.conversionOf(node.reader) ?? { kinds: [] }).kinds === undefined;
  return { repaysView, callsUsers: nodes.some(isCustom) };
}
