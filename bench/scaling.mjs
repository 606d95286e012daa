import { createCodec } from 'avrolve';
import { printTable, race } from './race.mjs';
import { workloads } from './workloads.mjs';

const record = (name, fields) => ({ type: 'record', name, fields });
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Bytes of heap that each result of `make` keeps alive. */
function retained(make, count) {
  globalThis.gc();
  const before = process.memoryUsage().heapUsed;
  const kept = times(count, make);
  globalThis.gc();
  return (process.memoryUsage().heapUsed - before) / kept.length;
}

function growth(jobOfSize, size, copies) {
  const jobs = [size, 10 * size].map(jobOfSize);
  const [small, large] = race(jobs.map((job) => [job, [0]]));
  return [large / small, retained(jobs[1], copies) / retained(jobs[0], 10 * copies)];
}

export function scaling() {
  const { schema, values } = workloads().find(({ name }) => name === 'order');
  const orders = (compile) => createCodec({ type: 'array', items: schema }, { compile });
  const decoding = (codec) => (count) => {
    const bytes = codec.encode(values.slice(0, count));
    return () => codec.decode(bytes);
  };
  let serial = 0;
  // A new name each time keeps the engine's cache of compiled source out of it.
  const firstUse = (fieldsOf) => (count) => () => {
    const codec = createCodec(record('Root', [{ name: `id${serial++}`, type: 'null' }, ...fieldsOf(count)]));
    for (let i = 0; i < 2; i++) codec.decode(new Uint8Array(count));
    return codec;
  };
  const wide = (count) => times(count, (i) => ({ name: `f${i}`, type: ['null', 'string'] }));
  // Written out in full, this would double with each type.
  const nullable = (i, name) => ({ name, type: i ? ['null', `T${i - 1}`] : 'int' });
  const reused = (count) =>
    times(count, (i) => ({ name: `f${i}`, type: ['null', record(`T${i}`, [nullable(i, 'a'), nullable(i, 'b')])] }));
  const rows = {
    'decode 10 → 100 orders': growth(decoding(orders(true)), 10, 100),
    'the same, interpreted': growth(decoding(orders(false)), 10, 100),
    'compile 50 → 500 fields': growth(firstUse(wide), 50, 10),
    'compile 20 → 200 reused types': growth(firstUse(reused), 20, 10),
  };
  printTable('Cost at ten times the size (10x is linear)', ['time', 'memory'], rows, { mean: false });
}
