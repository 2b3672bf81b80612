// The program of a ModelThread.
import { messageOf } from '../../core/kernel/errors';
import type { Model } from '../../modelling/simulation/model';
import type { Job } from '../../studies/run/job';
import { replicate } from '../../studies/run/replication';
import { isInRerun } from '../../studies/run/rerun';
import { loadModel, originOf } from '../loading/load-model';
import type { Assignment, Reply } from './model-thread';
import { withStrayErrors } from './stray-errors';
import { Parent } from './thread';

const parent = new Parent<Assignment, Job, Reply>((job) => void run(job), isInRerun);
process.setSourceMapsEnabled(true);
let model: Model<object>;

function reply(message: Reply): void {
  parent.keepAlive(true);
  parent.send(message);
}

async function run(job: Job): Promise<void> {
  parent.keepAlive(false);
  reply({ outcome: await withStrayErrors(() => replicate(model, job)) });
}

async function load({ file, compile, fingerprint, settings }: Assignment): Promise<void> {
  model = { ...(await loadModel<object>(file, { compile })), ...settings };
  if (originOf(model, 'A worker').fingerprint !== fingerprint) {
    throw new Error(`${file}, or a file that it reads, has changed since the model was loaded.`);
  }
}

load(parent.data).then(
  () => reply({ ready: true }),
  (error: unknown) => reply({ refusal: messageOf(error) }),
);
