// The folder beside this file knows the model by its source, so none of these files may ever change.
import { join } from 'node:path';
import { defineModel, measure } from 'passivate';
import { readTable } from 'passivate/node';
import { rate } from './lib';
import type { Row } from './lib/types';

const rows: Row[] = readTable(join(__dirname, 'table.csv'), { x: 'number' });
const computed = require(join(__dirname, 'lib', 'computed.js'));

export default defineModel({
  main() {
    console.log('replication started');
    measure('x', () => rate + rows[0].x + computed);
  },
});
