import { isUtf8 } from 'node:buffer';
import type { Command } from 'commander';
import { readContainer } from '../../container/reader.js';
import { shorten, toHex } from '../../errors/describe.js';
import { fingerprint } from '../../schema/fingerprint.js';
import { describeType } from '../../schema/names.js';
import { usingInput } from '../input.js';
import { choice, containerLimitsOf, limitsOption, type SchemaFlags } from '../options.js';
import { prettyJson, print } from '../output.js';
import { harmless } from '../terminal.js';

export function addInfo(program: Command): void {
  program
    .command('info')
    .description('describe a container file, and count its records without decoding them')
    .argument('[file]')
    .addOption(choice('-f, --format <format>', 'for people or for programs', ['text', 'json']))
    .addOption(limitsOption())
    .action(info);
}

async function info(path: string | undefined, flags: SchemaFlags & { format: 'text' | 'json' }): Promise<void> {
  const { metadata, ...facts } = await usingInput(path, async (input) => {
    const file = await readContainer(input, { limits: containerLimitsOf(flags) });
    const entries = Object.entries(file.metadata).map(
      ([key, bytes]) => [key, isUtf8(bytes) ? Buffer.from(bytes).toString() : { hex: toHex(bytes) }] as const,
    );
    return {
      schema: describeType(file.schema),
      fingerprint: toHex(fingerprint(file.schema)),
      compression: file.compression,
      records: await file.count(),
      metadata: entries,
    };
  });
  if (flags.format === 'json') return print(`${prettyJson({ ...facts, metadata: Object.fromEntries(metadata) })}\n`);
  const rows = [
    ...Object.entries(facts),
    ...metadata.map(([key, value]) => ['metadata', `${key} = ${shorten(JSON.stringify(value), 200)}`] as const),
  ];
  await print(harmless(rows.map(([label, value]) => `${label.padEnd(12)} ${value}\n`).join('')));
}
