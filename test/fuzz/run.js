// Usage: npm run fuzz -- [--seconds 600] [--seed N]. A failure prints the seed that repeats it.
import { parseArgs } from 'node:util';
import { fuzzCase } from './case.js';

const { values } = parseArgs({ options: { seconds: { type: 'string', default: '600' }, seed: { type: 'string' } } });
const first = Number(values.seed ?? Math.floor(Math.random() * 2 ** 30));
const end = Date.now() + Number(values.seconds) * 1000;
let seed = first;
try {
  do fuzzCase(seed++);
  while (Date.now() < end);
  console.log(`${seed - first} cases from seed ${first}: no findings`);
} catch (error) {
  console.error(`Finding at seed ${seed - 1}:\n${error.stack.slice(0, 3000)}`);
  process.exitCode = 1;
}
