// Writes a random model as source text. It always ends: loops are bounded, and a function calls only earlier ones.
const { RandomStream } = require('passivate');

const NAMES = ['a', 'b', 'c', 'd'];

class Writer {
  constructor(seed) {
    this.random = new RandomStream(seed);
    this.count = 0;
    this.functions = [];
    // Most programs leave the microtask queue alone, or the quick path would seldom be tried.
    this.noise = this.random.pick([0, 0, 0.3, 1]);
    this.sloppiness = this.random.pick([0, 0, 0, 0.3]);
  }

  /** Calls one of the functions. Each is given with its weight. */
  choose(...options) {
    return this.random.pick(
      options.map(([, write]) => write),
      options.map(([weight]) => weight),
    )();
  }

  number(most = 3) {
    return this.random.integer(0, most);
  }

  variable(scope) {
    return this.random.pick(scope.variables);
  }

  /** A call that gives a promise. */
  call(scope, depth) {
    const value = () => this.expression(scope, depth - 1);
    const n = () => this.number();
    const known = this.functions.length > 0;
    const other = () =>
      `${this.random.pick(this.functions)}(${value()}, ${this.choose([3, value], [1, () => `...[${value()}]`])})`;
    const inner = () => this.call(scope, depth - 1);
    const branch = () =>
      this.choose(
        [1, () => `() => ${this.call({ ...scope, canAwait: false }, 0)}`],
        [depth > 0 ? 1 : 0, () => this.lambda(scope, 1)],
      );
    return this.choose(
      [6, () => `hold(${n()})`],
      [1, () => `hold(small(${value()}))`],
      [2, () => `desk.use(${n()}, { priority: ${n()}, preempt: true })`],
      [1, () => `store.put(${n()})`],
      [1, () => `store.get({ timeout: ${n()} })`],
      [0.5, () => `signal.wait({ timeout: ${n()} })`],
      [0.3, () => `activate(someone(${n()}))`],
      [known ? 6 : 0, other],
      [depth > 0 ? 1 : 0, () => `(${this.lambda(scope, depth - 1)})()`],
      [depth > 0 ? 0.5 : 0, () => `join(spawn(${this.lambda(scope, depth - 1)}))`],
      [0.7, () => `race([${branch()}, ${branch()}])`],
      [0.3, () => `all([${branch()}, ${branch()}])`],
      [1, () => `idle(${value()})`],
      [this.noise, () => `plain.pause(${n()})`],
      [this.noise, () => `plain.late(${n()}, log)`],
      [this.noise / 4, () => `external(() => ${n()})`],
      [depth > 0 ? this.noise : 0, () => `plain.through(${this.lambda(scope, depth - 1)})`],
      [
        depth > 0 ? this.noise : 0,
        () => `${inner()}.${this.random.pick(['then', 'catch', 'finally'])}((x) => log('reaction', x))`,
      ],
      [this.noise, () => `Promise.all([chatty(${n()}), plain.late(${n()}, log), chatty(${n()})])`],
      [this.noise / 2, () => `({ then: (resolve) => resolve(log('thenable')) })`],
      [this.noise / 4, () => `({ get then() { throw new Error('in then'); } })`],
      [this.noise / 2, () => `Promise.reject(new Error('no ${n()}'))`],
    );
  }

  expression(scope, depth) {
    const value = () => this.expression(scope, depth - 1);
    const leaves = [
      [2, () => String(this.number())],
      [3, () => this.variable(scope)],
      [1, () => `log('e${this.count++}', ${this.variable(scope)})`],
      [0.3, () => 'this?.tag'],
      [0.2, () => 'arguments.length'],
    ];
    if (depth <= 0) return this.choose(...leaves);
    const pick = (...all) => this.random.pick(all);
    return this.choose(
      ...leaves,
      [scope.canAwait ? 7 : 0, () => `(await ${this.call(scope, depth)})`],
      [scope.canAwait ? 0.7 : 0, () => `(await ${value()})`],
      [1, () => `(small(${value()}) ${pick('+', '-', '<', '===')} small(${value()}))`],
      [1.5, () => `(${value()} ${pick('&&', '||', '??', ',', '===')} ${value()})`],
      [1, () => `(${value()} ? ${value()} : ${value()})`],
      [
        1,
        () =>
          `(${pick(this.random.pick(scope.writable), 'box.x', 'box[log("key", "y")]')} ${pick('=', '+=', '||=', '??=')} small(${value()}))`,
      ],
      [0.5, () => `[${value()}, ...list, ${value()}, list.push(1) > 3 && list.pop()]`],
      [0.5, () => `({ p: ${value()}, ...box, f() {}, g: () => 1, q: ${value()} })`],
      [0.5, () => `\`\${small(${value()})}:\${list}:\${small(${value()})}\``],
      [0.5, () => `box.method(${value()}, ${value()})`],
      [0.3, () => `new Array(small(${value()}), ${value()})`],
      [0.3, () => `(${value()})?.p`],
      [0.3, () => `(${pick('typeof', '!', 'void')} ${value()})`],
    );
  }

  body(scope, depth) {
    return this.block({ ...scope, canAwait: true, labels: [], loops: [], canBreak: false }, depth, true);
  }

  lambda(scope, depth) {
    return this.choose(
      [2, () => `async () => ${this.body(scope, depth)}`],
      [1, () => `async () => (${this.expression({ ...scope, canAwait: true }, depth + 1)})`],
      [1, () => `async function named${this.number()}() ${this.body(scope, depth)}`],
    );
  }

  /** Its variables take names that are in use outside it, and are now and then read too early. */
  block(outer, depth, isBody = false) {
    const scope = { ...outer };
    const lines = [];
    const own = this.random.shuffle(NAMES).slice(0, this.number(2));
    if (!this.random.bernoulli(0.03)) {
      scope.variables = scope.variables.filter((name) => !own.includes(name));
      scope.writable = scope.writable.filter((name) => !own.includes(name));
    }
    for (let i = this.number(3); i >= 0 || own.length > 0; i--) {
      if (own.length === 0 || this.random.bernoulli(0.4)) {
        lines.push(this.statement(scope, depth));
        continue;
      }
      const name = own.pop();
      const kind = this.random.pick(['let', 'const']);
      const value = () => this.expression(scope, 2);
      lines.push(
        this.choose(
          [5, () => `${kind} ${name} = ${value()};`],
          [kind === 'let' ? 1 : 0, () => `let ${name};`],
          [1, () => `${kind} { p: [${name} = 7] } = { p: [${value()}] };`],
          [1, () => `${kind} ${name} = () => 1;`],
          [0.4, () => `class ${name} { static own = ${name}.name; }`],
          [
            isBody ? 1 : 0.5,
            () => `${this.random.pick(['', 'async '])}function ${name}() { return ${this.variable(scope)}; }`,
          ],
        ),
      );
      scope.variables = [...scope.variables, name];
      if (lines.at(-1).startsWith('let')) scope.writable = [...scope.writable, name];
    }
    return `{\n${lines.join('\n')}\n}`;
  }

  statement(scope, depth) {
    const value = () => this.expression(scope, 2);
    const rarely = (text) => `if (tick() % ${2 + this.number(2)} === 0) ${text}`;
    const n = () => this.number();
    const simple = [
      [4, () => `log('s${this.count++}', ${value()});`],
      [5, () => `await ${this.call(scope, 2)};`],
      [
        2,
        () =>
          `later(() => [${this.variable(scope)}, ${this.random.pick(scope.writable)} = tick(), { ${this.variable(scope)} }]);`,
      ],
      [0.5, () => `var v = ${value()};`],
      [0.7, () => rarely(`return ${value()};`)],
      [0.7, () => rarely(`return ${this.call(scope, 1)};`)],
      [0.5, () => rarely(`throw new Error('thrown ${this.count++}');`)],
      [scope.canBreak ? 1.5 : 0, () => rarely('break;')],
      [scope.loops.length > 0 ? 1.5 : 0, () => rarely(`continue ${this.random.pick(['', ...scope.loops])};`)],
      [scope.labels.length > 0 ? 1.5 : 0, () => rarely(`break ${this.random.pick(scope.labels)};`)],
      [0.6, () => `interrupt(someone(${n()}), 'why');`],
      [0.2, () => `kill(someone(${n()}));`],
      [0.3, () => `signal.fire(${n()});`],
      [
        this.noise,
        () =>
          this.random.pick([
            `chatty(${n()});`,
            `plain.late(${n()}, log);`,
            `plain.hidden(log);`,
            `plain.task(log);`,
            `plain.tick(log);`,
            `queueMicrotask(() => log('queued'));`,
          ]),
      ],
      [this.noise / 2, () => `schedule(${n()}, () => plain.hidden(log));`],
      [this.sloppiness, () => `${this.call(scope, 1)};`],
    ];
    if (depth <= 0) return this.choose(...simple);
    const block = (more = {}) => this.block({ ...scope, ...more }, depth - 1);
    const loop = (head, tail = '') => {
      const [label, i] = [`l${this.count}`, `i${this.count++}`];
      const inside = { labels: [...scope.labels, label], loops: [...scope.loops, label], canBreak: true };
      const body = block({ ...inside, variables: [...scope.variables, i, i] });
      return `{ let n${i} = 0; ${tail && `const ${i} = 0;`} ${label}: ${head(i)} ${body} ${tail && tail.replace('#', `n${i}`)} }`;
    };
    return this.choose(
      ...simple,
      [2, () => `if (${value()}) ${block()} ${this.random.bernoulli(0.5) ? `else ${block()}` : ''}`],
      [
        1.5,
        () =>
          loop(
            (i) =>
              `for (let ${i} = small(${value()}) % 2; (${value()}, ${i} < 3); later(() => ${i}), ${value()}, ${i}++)`,
          ),
      ],
      [1.5, () => loop((i) => `for (${this.random.pick(['const', 'let', 'var'])} ${i} of items(${value()}))`)],
      [0.4, () => loop((i) => `for (const ${i} in { x: 1, y: ${value()} })`)],
      [0.3, () => loop((i) => `for await (const ${i} of items(1))`)],
      [0.5, () => loop((i) => `while ((${value()}, n${i}++ < 2))`, ';')],
      [0.5, () => loop(() => 'do', `while ((${value()}, #++ < 1));`)],
      [2, () => `try ${block()} catch (error) ${block({ variables: [...scope.variables, 'error', 'error'] })}`],
      [
        1,
        () => `{ using grant = await desk.acquire({ timeout: ${n()} }); { using other = noisy(${n()}); ${block()} } }`,
      ],
      [2, () => `try ${block()} ${this.random.bernoulli(0.3) ? `catch ${block()}` : ''} finally ${block()}`],
      [1, () => `{ using grant = await desk.acquire({ timeout: ${n()} }); using other = noisy(${n()}); ${block()} }`],
      [
        this.noise / 2,
        () => `{ await using held = { [Symbol.asyncDispose]: async () => log('disposed') }; ${block()} }`,
      ],
      [0.7, () => ((label) => `${label}: ${block({ labels: [...scope.labels, label] })}`)(`l${this.count++}`)],
      [
        1,
        () =>
          `switch (small(${value()})) { ${this.random
            .shuffle(['case 0', 'case log("case", 1)', 'default'])
            .map((head) => `${head}: ${this.statement({ ...scope, canBreak: true }, depth - 1)}`)
            .join('\n')} }`,
      ],
      [1, () => `start(${this.lambda(scope, depth - 1)});`],
    );
  }

  definition() {
    const name = `f${this.functions.length}`;
    const params = this.random.pick(['(x, y)', '(x, y = log("default", x))', '(x, ...y)', '(x, { p: y } = {})']);
    const body = this.body({ variables: ['x', 'y', 'shared'], writable: ['x', 'shared'] }, 2);
    const [source, callee] = this.choose(
      [3, () => [`async function ${name}${params} ${body}`, name]],
      [2, () => [`const ${name} = async ${params} => ${body};`, name]],
      [1, () => [`const ${name} = { tag: 1, async run${params} ${body} };`, `${name}.run`]],
      [1, () => [`const ${name} = new (class { tag = 2; async run${params} ${body} })();`, `${name}.run`]],
      [1, () => [`class ${name} { static tag = 3; static async run${params} ${body} }`, `${name}.run`]],
      [
        1,
        () => [
          `const ${name} = new (class extends Base { async run${params} { log('super', await super.run(x)); ${body} } })();`,
          `${name}.run`,
        ],
      ],
      [
        0.5,
        () => [
          `const ${name} = new (class { run = async ${params} => this.#run(x); async #run${params} ${body} })();`,
          `${name}.run`,
        ],
      ],
    );
    this.functions.push(callee);
    return source;
  }
}

exports.randomProgram = (seed) => {
  const writer = new Writer(seed);
  const definitions = Array.from({ length: 2 + writer.number(2) }, () => writer.definition());
  return `'use strict';
module.exports = function (library, plain, log) {
const { Resource, Signal, Store, activate, all, external, hold, interrupt, join, kill, race, schedule, spawn } = library;
const [desk, store, signal] = [new Resource({ name: 'desk' }), new Store({ capacity: 2 }), new Signal()];
const [processes, list, box] = [[], [], { x: 0, y: 0, tag: 4, method(...all) { return log('method', [this.tag, all]); } }];
let [ticks, shared] = [0, 0];
const tick = () => ticks++;
const small = (x) => (Number.isInteger(x) ? Math.abs(x) % 4 : 1);
const someone = (i) => processes[(i + ticks) % processes.length];
const later = (read) => schedule(2, () => void log('later', read()));
const noisy = (n) => ({ [Symbol.dispose]() { log('dispose'); if (n === 3) throw new Error('in dispose'); } });
function* items(x) { try { yield x; yield 1; } finally { log('closed'); } }
async function idle(x) { return x; }
async function chatty(n) { for (let i = 0; i <= n; i++) log('chat', await idle(i)); return idle(n); }
class Base { async run(x) { await hold(1); return x; } }
const start = (body) => processes.length < 12 && processes.push(spawn(async function outer() {
  try { log('result', await body()); } catch (error) { log('caught', error); }
}));
${definitions.join('\n')}
${writer.functions.map((name, i) => `start(() => ${name}(${i}, 1));`).join('\n')}
};`;
};
