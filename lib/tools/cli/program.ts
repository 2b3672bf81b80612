import { Command, CommanderError, Option } from 'commander';
import { ReplicationError } from '../../studies/run/errors';
import { LIBRARY_VERSION } from '../../studies/run/version';
import { ProcessError, messageOf } from '../../core/kernel/errors';
import { RunnerError, StrayError } from '../runners/errors';
import { collect, number, seed, share } from './arguments';
import { addFit, withTableFlags } from './fit-command';
import type { OptimizeFlags } from './optimize';
import type { RunFlags } from './run';
import { INTERRUPTED, type Terminal } from './terminal';
import type { ValidateFlags } from './validate';

const MODEL = 'a TypeScript or JavaScript file that exports a defineModel({ … })';

const NO_COMPILE = 'run async functions as they are written, which is slower';

const EPILOGUE = `
Examples:
  passivate run bank.ts --sweep tellers=2,3,4 --replications 30 --html bank.html
  passivate run bank.ts --precision 5% --metric teller.wait.mean
  passivate run bank.ts --until 60 --warm-up 0 --trace

Exit codes: 0 done, 1 the model failed, 2 bad usage or input, 3 a runner failed, 130 interrupted.`;

function numeric(flags: string, description: string): Option {
  return new Option(flags, description).argParser(number);
}

const OPTIMIZE_EPILOGUE = `
Examples:
  passivate optimize bank.ts --vary tellers=1..8 --minimize tellers
  passivate optimize ward.ts --vary nurses=2..9 --vary doctors=1..4 --minimize "2*nurses + 5*doctors"
  passivate optimize shop.ts --vary stock=10..200:5 --maximize profit.mean --within 50 --goal "lost.mean<=5%"

The exit code is 0 whether or not a design was chosen. The other codes are those of run.`;

function modelCommand(root: Command, name: string, description: string): Command {
  return root.command(name).description(description).argument('<model>', MODEL);
}

function withLength(command: Command): Command {
  return command
    .option('--until <time>', "when each replication ends (default: the model's)", number)
    .option('--warm-up <time>', "how long until statistics begin (default: the model's)", number);
}

/** The flags from the seed on, which are the same for every study. */
function withRunning(command: Command, csv: string): Command {
  return command
    .option('--seed <seed>', 'a number or a word (default: 0)', seed)
    .option(
      '--resamples <n>',
      'further runs that allow for the data behind fitted inputs; 0 for none (default: 50 to 500)',
      number,
    )
    .option('--no-repeat-check', 'do not run a replication again to see that it comes out the same')
    .optionsGroup('Where to run:')
    .addOption(
      numeric('--workers <n>', 'worker threads; 0 runs in this one (default: one for each core)').conflicts('redis'),
    )
    .addOption(
      new Option('--redis <url>', 'send the jobs to "passivate worker" processes').conflicts(['trace', 'speed']),
    )
    .option('--out <folder>', 'keep finished replications here, and run only those that are missing')
    .option('--no-compile', NO_COMPILE)
    .optionsGroup('Output (- is standard output):')
    .option('--json <file>', 'the whole result')
    .option('--csv <file>', csv)
    .option('--html <file>', 'a report in one page')
    .option('--timeline <file>', 'the first replication as Trace Event JSON, for Perfetto')
    .option('--visits <file>', 'CSV with a row for each visit to a resource, in every replication')
    .option('--animation <file>', 'a page that replays the first replication')
    .option('--animation-from <time>', 'where its window opens (default: the start, or after the warm-up)', number)
    .option('--animation-to <time>', 'where it closes (default: as late as fits in 2 MB)', number);
}

/** What `run` and `validate` share, from the length of a run on. */
function withReplications(command: Command, usual: string, metric: string): Command {
  withLength(command)
    .optionsGroup('Replications:')
    .addOption(
      numeric('--replications <n>', `for each scenario (default: ${usual})`).conflicts(['precision', 'halfWidth']),
    )
    .option('--precision <5%>', 'replicate until the interval of the first --metric is this narrow', share)
    .option('--half-width <size>', "like --precision, in the metric's own unit", number)
    .option('--metric <name>', metric, collect)
    .option('--min-replications <n>', 'with --precision (default: 10)', number)
    .option('--max-replications <n>', 'with --precision (default: 1000)', number)
    .option('--replication <number>', 'run this replication alone, or start from it', number)
    .option('--antithetic', 'make each replication an antithetic pair')
    .option('--confidence <95%>', 'the level of the intervals (default: 95%)', share)
    .option('--max-runs <n>', 'refuse more runs than this (default: 100000)', number);
  return withRunning(command, 'a row for each scenario, replication and metric');
}

function addRun(root: Command, terminal: Terminal): void {
  const command = modelCommand(root, 'run', 'replicate each scenario of a model, and print intervals')
    .optionsGroup('Scenarios:')
    .option('--set <name=value>', 'set a parameter; may be repeated', collect)
    .option(
      '--sweep <name=a,b,c>',
      'a scenario for each value, or for each of from..to[:step]; may be repeated',
      collect,
    )
    .option('--scenarios <file>', 'named scenarios from CSV, xlsx or JSON, with a row for each')
    .option('--baseline <scenario>', 'the scenario that the others are compared with (default: the first)');
  withReplications(command, '10', 'show this metric; may be repeated')
    .option('--trace', 'print each step to standard error; one replication by default')
    .option('--speed <factor>', 'pace the run, where 1 is real time; one replication by default', number);
  withTableFlags(command.optionsGroup('Reading --scenarios, where the file leaves it open:'))
    .addHelpText('after', EPILOGUE)
    .action(async (file: string, flags: RunFlags) => (await import('./run.js')).run(file, flags, terminal));
}

function addOptimize(root: Command, terminal: Terminal): void {
  const command = modelCommand(root, 'optimize', 'find the best design that meets the goal, and say how sure that is')
    .showHelpAfterError('See passivate optimize --help.')
    .optionsGroup('Designs:')
    .requiredOption(
      '--vary <name=a,b,c>',
      "the values to choose among, or from..to[:step|any]; a name alone takes the model's ranges; may be repeated",
      collect,
    )
    .option(
      '--where <condition>',
      'allow only designs for which it holds, such as "a + b <= 10"; may be repeated',
      collect,
    )
    .option('--set <name=value>', 'set a parameter; may be repeated', collect);
  withLength(command)
    .optionsGroup('What is best:')
    .addOption(
      new Option('--minimize <what>', 'a metric, a parameter, or a sum such as "2*a + 5*b"').conflicts('maximize'),
    )
    .option('--maximize <what>', 'in place of --minimize')
    .option('--within <size>', 'a difference in that metric too small to matter (default: from its spread)', number)
    .option(
      '--goal <metric<=bound>',
      "a goal, with <= or >=; may be repeated (default: the model's)",
      (text, earlier?: string[] | false) => collect(text, earlier || []),
    )
    .option('--no-goal', "leave out the model's goal")
    .option(
      '--goal-within <size>',
      'by how much a goal may be missed without that mattering (default: from its spread)',
      number,
    )
    .optionsGroup('Replications:')
    .option('--confidence <95%>', 'the least chance that the choice is right (default: 95%)', share)
    .option('--min-replications <n>', 'of a design before it can be dropped (default: 10)', number)
    .option('--max-runs <n>', 'stop after this many runs in all (default: 100000)', number);
  withRunning(command, 'a row for each design')
    .addHelpText('after', OPTIMIZE_EPILOGUE)
    .action(async (file: string, flags: OptimizeFlags) =>
      (await import('./optimize.js')).optimizeCommand(file, flags, terminal),
    );
}

const VALIDATE_EPILOGUE = `
The table has a row for each real period as long as a run, and a column for each metric, such as teller.wait.mean.

Example:
  passivate validate bank.ts --set tellers=3 --against march.csv --within 5% --html march.html

The exit code is 0 whatever the verdicts. The other codes are those of run.`;

function addValidate(root: Command, terminal: Terminal): void {
  const command = modelCommand(root, 'validate', 'say whether a model reproduces a record of the real system')
    .showHelpAfterError('See passivate validate --help.')
    .requiredOption('--against <file>', 'the record, as a CSV or .xlsx file')
    .option('--within <10%>', 'a share of the observed mean that is too small to matter (default: 10%)', share)
    .option('--set <name=value>', 'set a parameter as the real system had it; may be repeated', collect);
  withReplications(command, '100 to 1000', 'the metric of --precision');
  withTableFlags(command.optionsGroup('Reading, where the file leaves it open:'))
    .addHelpText('after', VALIDATE_EPILOGUE)
    .action(async (file: string, flags: ValidateFlags) =>
      (await import('./validate.js')).validateCommand(file, flags, terminal),
    );
}

function program(terminal: Terminal): Command {
  const root = new Command('passivate')
    .description('Runs experiments on discrete-event simulation models.')
    .version(LIBRARY_VERSION)
    .exitOverride()
    .showHelpAfterError('Usage: passivate run <model> [options]. See passivate run --help.')
    .configureOutput({ writeOut: terminal.print, writeErr: (text) => terminal.log(text.trimEnd()) });

  addRun(root, terminal);
  addOptimize(root, terminal);
  addValidate(root, terminal);
  root
    .command('worker')
    .description('run the jobs of "passivate run --redis" for one model, until it is interrupted')
    .argument('<model>', MODEL)
    .requiredOption('--redis <url>', 'such as redis://:password@host:6379')
    .option('--no-compile', NO_COMPILE)
    .action(async (file: string, { redis, compile }: { redis: string; compile: boolean }) => {
      const { loadWithNotice } = await import('./study.js');
      const { redisWorker } = await import('../runners/redis-worker.js');
      await redisWorker(await loadWithNotice(file, compile, terminal), {
        url: redis,
        log: terminal.log,
        signal: terminal.signal,
      });
    });
  addFit(root, terminal);
  return root;
}

/** Carries out a command line, and says what went wrong, if anything did. */
export async function exitCodeOf(args: string[], terminal: Terminal): Promise<number> {
  try {
    await program(terminal).parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (terminal.signal.aborted) return INTERRUPTED;
    terminal.log(`passivate: ${messageOf(error)}`);
    if (error instanceof ReplicationError || error instanceof ProcessError || error instanceof StrayError) return 1;
    return error instanceof RunnerError ? 3 : 2;
  } finally {
    // For build.quick-start.js, which keeps what V8 has compiled.
    (process as NodeJS.EventEmitter).emit('passivate:commandEnd');
  }
}
