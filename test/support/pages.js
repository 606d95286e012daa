import { readFileSync } from 'node:fs';
import { fromRoot } from './helpers.js';

export const readPage = (page) => readFileSync(fromRoot(page), 'utf8');

/** The code of a page's fenced blocks in one language. */
export const blocksOf = (page, language) =>
  [...readPage(page).matchAll(/^```(\w+)\n([^]*?)\n```/gm)]
    .filter(([, tag]) => tag === language)
    .map(([, , code]) => code);
