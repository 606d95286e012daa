import { compiledMessages, CompiledRunner, CompiledWriter } from '../compile/runners.js';
import {
  interpretedMessages,
  interpretedRunner,
  type MessageReader,
  interpretedWriter,
  type PlanRunner,
  type ValueWriter,
} from '../interpret/runners.js';
import type { Plan } from '../resolve/plan.js';
import type { Schema } from '../schema/types.js';
import type { Settings } from '../values/settings.js';

export function createRunner(plan: () => Plan, settings: Settings): PlanRunner {
  return settings.compile ? new CompiledRunner(plan, settings) : interpretedRunner(plan, settings);
}

export function createMessageReader(plan: () => Plan, settings: Settings): MessageReader {
  return settings.compile ? compiledMessages(plan, settings) : interpretedMessages(plan, settings);
}

export function createWriter(schema: Schema, settings: Settings): ValueWriter {
  return settings.compile ? new CompiledWriter(schema, settings) : interpretedWriter(schema, settings);
}
