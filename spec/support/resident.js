// Runs scripts and commands one after another, so that Node and the library start once for all of them.
const Module = require('node:module');
const { dirname, resolve, sep } = require('node:path');
const { setImmediate } = require('node:timers');

const { stdout, stderr } = process;

function script([name]) {
  const file = resolve(name);
  for (const loaded of Object.keys(require.cache)) {
    if (loaded.startsWith(dirname(file) + sep)) delete require.cache[loaded];
  }
  // As it would by itself, the script ends when it has nothing left to wait for.
  process.channel.unref();
  const ended = new Promise((resolve) => process.once('beforeExit', () => resolve(process.exitCode ?? 0)));
  setImmediate(() => Module._load(file, null, true));
  return ended.finally(() => process.channel.ref());
}

/** What `lib/tools/cli/command.ts` does, without a thread. */
function command(args) {
  const [print, write] = [stdout.write, stderr.write];
  const { isInRerun } = require('../../dist/studies/run/rerun');
  stdout.write = stderr.write = (text) => isInRerun() || write(text);
  process.setSourceMapsEnabled(true);
  return require('../../dist/tools/cli/program').exitCodeOf(args, {
    print,
    log: require('../../dist/tools/cli/terminal').log,
    screen: { isTTY: false, columns: 80, write: stderr.write },
    signal: new globalThis.AbortController().signal,
    ifStuck() {},
    notStuck() {},
  });
}

process.on('message', async ({ kind, args, cwd, env }) => {
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) process[name].write = (text) => ((output[name] += text), true);
  process.chdir(cwd);
  Object.assign(process.env, env);
  const code = await { script, command }[kind](args);
  for (const name of Object.keys(env)) delete process.env[name];
  process.exitCode = undefined;
  process.send({ code, ...output });
});
