import { childrenOf, nodesOf, type Plan } from '../resolve/plan.js';
import type { Settings } from '../values/settings.js';

/** Messages of fewer fields than this, without arrays or maps, are too short to repay a DataView. */
const MIN_VIEWED_FIELDS = 7;

/** What the generator wants to know of a whole plan before it starts. */
export interface Survey {
  /** The nodes that are reached in just one way. */
  usedOnce: Set<Plan>;
  repaysView: boolean;
  /** Whether a custom logical type runs while reading. */
  callsUsers: boolean;
}

export function survey(root: Plan, settings: Settings): Survey {
  const nodes = [...nodesOf(root)];
  const usedOnce = new Set([root]);
  const seen = new Set([root]);
  for (const { plan } of nodes.flatMap(childrenOf)) {
    if (seen.has(plan)) usedOnce.delete(plan);
    else usedOnce.add(plan);
    seen.add(plan);
  }
  const repaysView = nodes.some(
    (node) => 'items' in node || ('steps' in node && node.steps.length >= MIN_VIEWED_FIELDS),
  );
  const isCustom = (node: Plan): boolean =>
    node.op === 'logical' && (settings.conversionOf(node.reader) ?? { kinds: [] }).kinds === undefined;
  return { usedOnce, repaysView, callsUsers: nodes.some(isCustom) };
}
