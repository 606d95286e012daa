import type { Command } from 'commander';
import { openContainer, type ContainerReadOptions } from '../../container/reader.js';
import { toSource } from '../../container/source.js';
import { AvroError, invalidArgument, relocate } from '../../errors/errors.js';
import type { Schema } from '../../schema/types.js';
import { csvFormat } from '../csv.js';
import { TROUBLE } from '../failure.js';
import { usingInput, type InputFile } from '../input.js';
import { choice, containerLimitsOf, wholeNumber, withReadingFlags, type ValueFlags } from '../options.js';
import { print } from '../output.js';
import { schemaAt } from '../schemas.js';
import { note, trackProgress } from '../terminal.js';
import { storedCodec, storedForm, toJson } from '../transcoding.js';

interface Flags extends ValueFlags {
  reader?: string;
  fields?: string[];
  limit?: number;
  format: 'jsonl' | 'csv';
  recover?: boolean;
}

export function addCat(program: Command): void {
  const command = program
    .command('cat')
    .description('print the records of container files')
    .argument('[files...]')
    .option('-r, --reader <schema>', 'read the records as this schema')
    .option('--fields <paths>', 'only these fields, such as id,address.city', (list) => list.trim().split(/\s*,\s*/))
    .option('-n, --limit <count>', 'stop after this many records', wholeNumber)
    .addOption(choice('-f, --format <format>', 'one JSON record a line, or CSV', ['jsonl', 'csv']))
    .option('--recover', 'go on after damage, and report what was skipped');
  withReadingFlags(command).action(cat);
}

function readOptions(input: InputFile, reader: Schema | undefined, flags: Flags): ContainerReadOptions {
  const recover: ContainerReadOptions['recover'] = ({ offset, length, error }) => {
    note(`avrolve: ${input.name}: skipped ${length} bytes at byte ${offset}: ${error.reason}`);
    process.exitCode = TROUBLE;
  };
  return {
    ...storedForm(flags),
    limits: containerLimitsOf(flags),
    reader,
    fields: flags.fields,
    recover: flags.recover ? recover : undefined,
  };
}

async function cat(paths: string[], flags: Flags): Promise<void> {
  const reader = flags.reader === undefined ? undefined : await schemaAt(flags.reader, flags);
  let remaining = flags.limit ?? Infinity;
  let printedHeader: string | undefined;

  async function printFile(input: InputFile): Promise<void> {
    const { file, decoder } = await openContainer(toSource(input), readOptions(input, reader, flags));
    const csv = flags.format === 'csv' ? csvFormat(decoder.schema, flags) : undefined;
    if (csv && printedHeader === undefined) await print(`${(printedHeader = csv.header)}\n`);
    if (csv?.header !== printedHeader)
      throw invalidArgument("its columns differ from the first file's; give --reader or --fields");
    if (remaining === 0) return file.close();
    const toLine = csv?.row ?? toJson(storedCodec(decoder.schema, flags), flags);
    const advance = trackProgress(true, input.fractionRead);
    let number = 0;
    for await (const batch of file.batches()) {
      const records = batch.slice(0, remaining);
      let text = '';
      try {
        for (const record of records) {
          number++;
          text += `${toLine(record)}\n`;
        }
      } catch (error) {
        throw error instanceof AvroError ? relocate(error, {}, `in record ${number}: ${error.reason}`) : error;
      } finally {
        await print(text);
      }
      advance(records.length);
      if ((remaining -= records.length) === 0) return;
    }
  }

  for (const path of paths.length > 0 ? paths : [undefined]) await usingInput(path, printFile);
}
