import { openContainer, type ContainerReadOptions } from '../../container/reader.js';
import { toSource } from '../../container/source.js';
import { invalidArgument } from '../../errors/errors.js';
import type { InputFile } from '../input.js';
import { print } from '../output.js';
import { eachContainer } from './each-container.js';

/** Writes the records of all files as one Arrow IPC stream. */
export async function printArrow(
  paths: readonly string[],
  optionsFor: (input: InputFile) => ContainerReadOptions,
  flags: { limit?: number; recover?: boolean },
): Promise<void> {
  if (process.stdout.isTTY) throw invalidArgument('an Arrow stream is binary; redirect it to a file or a program');
  // Loaded only here, so that other commands do not wait for the library.
  const { arrowMessages } = await import('../../arrow/container.js');
  const { endOfStream } = await import('../../arrow/ipc.js');
  const limit = { rows: flags.limit ?? Infinity };
  let printedHead: Uint8Array | undefined;
  async function printFile(input: InputFile): Promise<void> {
    let isHead = true;
    for await (const message of arrowMessages(
      await openContainer(toSource(input), optionsFor(input)),
      undefined,
      limit,
    )) {
      if (!isHead || !printedHead) await print(message);
      if (isHead && Buffer.compare((printedHead ??= message), message) !== 0) {
        throw invalidArgument("its columns differ from the first file's; give --reader or --fields");
      }
      isHead = false;
    }
  }
  await eachContainer(paths, flags, () => limit.rows === 0, printFile);
  await print(endOfStream());
}
