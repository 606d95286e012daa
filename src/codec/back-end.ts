import { compiledJsonPrinter, compiledJsonReader } from '../compile/json-runners.js';
import { compiledMessages, CompiledRunner, CompiledWriter } from '../compile/runners.js';
import {
  interpretedMessages,
  interpretedRunner,
  type MessageReader,
  interpretedWriter,
  type PlanRunner,
  type ValueWriter,
} from '../interpret/runners.js';
import type { JsonStyle } from '../json/dialect.js';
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

export function quickenJsonPrinter(
  general: (value: unknown) => string,
  schema: Schema,
  settings: Settings,
  style: JsonStyle,
): typeof general {
  return settings.compile && style === 'avro' ? compiledJsonPrinter(schema, settings, general) : general;
}

export function quickenJsonReader(
  general: (text: string) => unknown,
  plan: () => Plan,
  settings: Settings,
  style: JsonStyle,
): typeof general {
  return settings.compile && style === 'avro' ? compiledJsonReader(plan(), settings, general) : general;
}
