// npm run page: bundles the page and serves it on this machine.
import { context } from 'esbuild';
import { esbuildPlugin } from 'passivate/compile';

async function main(): Promise<void> {
  const bundler = await context({
    absWorkingDir: __dirname,
    entryPoints: ['main.ts', 'style.css'],
    bundle: true,
    target: 'es2022',
    outdir: '.',
    write: false,
    plugins: [esbuildPlugin()],
  });
  const port = process.env.PORT === undefined ? undefined : Number(process.env.PORT);
  const server = await bundler.serve({ host: '127.0.0.1', port, servedir: '.' });
  console.log(`Open http://127.0.0.1:${server.port}/ and press Ctrl-C here when you are done.`);
}

void main();
