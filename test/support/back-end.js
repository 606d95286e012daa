// Every test file runs twice. Here one run is made to compile, and the other to meet a host that refuses.
import { Program } from '../../src/compile/code.ts';

import { warmUp } from '../../src/compile/runners.ts';

// Most tests decode a single message, which would be interpreted.
warmUp.interpretedValues = 0;

const { link } = Program.prototype;

Program.prototype.link = function (main) {
  if (process.env.BACK_END === 'interpreted') return undefined;
  const linked = link.call(this, main);
  if (!linked) throw new Error('the compiled run fell back to the interpreter');
  return linked;
};
