import { execFileSync } from 'node:child_process';
import { createServer } from 'node:http';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { bundle, writeFixtures } from '../runtimes/prepare.js';
import { available, listen } from '../support/programs.js';

const PAGE = `
  const violations = [];
  addEventListener('securitypolicyviolation', (event) => violations.push(event.blockedURI));
  const result = await runChecks().catch((error) => error.stack);
  await new Promise((resolve) => setTimeout(resolve, 200));
  console.log(JSON.stringify({ result, attemptedEval: violations.includes('eval') }));`;

test.skipIf(!available('which', 'chromium')).each([
  ['portable', [], false],
  ['full', ['avrolve-full'], true],
])('the %s build runs in Chromium under a strict content security policy', async (_, conditions, attemptedEval) => {
  writeFixtures();
  const script = bundle(PAGE, conditions);
  const server = createServer((request, response) => {
    const isScript = request.url === '/main.js';
    response.setHeader('content-security-policy', "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'");
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
    response.end(isScript ? script : '<script type="module" src="/main.js"></script>');
  });
  const url = await listen(server);
  const browser = await chromium.launch({
    executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
  });
  onTestFinished(() => browser.close().then(() => server.close()));
  const page = await browser.newPage();
  const [message] = await Promise.all([
    page.waitForEvent('console', (each) => each.text().startsWith('{')),
    page.goto(url),
  ]);
  expect(JSON.parse(message.text())).toEqual({ result: expect.stringMatching(/^\d+ checks passed$/), attemptedEval });
});
