// Copied to dist/quick-start.js. The library's own threads load its files through this, with no search and from V8's
// code cache: Node takes longer to find and compile two hundred small files than a short study takes to run.
// Each module still goes into require.cache under its own path, so the program has one copy of it.
const fs = require('node:fs');
const Module = require('node:module');
const { tmpdir } = require('node:os');
const { join, resolve, sep } = require('node:path');
const { deserialize, serialize } = require('node:v8');
const { Script } = require('node:vm');

/** Cached code cannot call `import`, and the `require` that is made here has no properties. */
const NEEDS_NODE = /\b(import\(|require\.\w)/;

/** It is beside the compiler's cache. What is in it gets run, so a folder that somebody else could write to is not used. */
function findCache() {
  const user = process.getuid?.();
  const folder = process.env.PASSIVATE_CACHE || join(tmpdir(), `passivate-cache-${user ?? 'user'}`);
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = fs.lstatSync(folder);
  if (user !== undefined && (uid !== user || (mode & 0o022) !== 0)) return undefined;
  const copy = [...__dirname].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) >>> 0, 0);
  return resolve(folder, `${copy}-${process.version}.v8`);
}

/** Any trouble with the cache only makes it a miss. */
function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const cache = attempt(findCache);
const entries = (cache && attempt(() => new Map(deserialize(fs.readFileSync(cache))))) ?? new Map();
const scripts = [];
let hasMissed = false;

// V8 compiles a function when it is first called, so the end of a command is when there is most to keep.
process.once('passivate:commandEnd', () =>
  attempt(() => {
    if (!cache || !hasMissed) return;
    for (const { filename, source, script } of scripts)
      entries.set(filename, { source, data: script.createCachedData() });
    fs.writeFileSync(`${cache}.${process.pid}`, serialize(entries));
    fs.renameSync(`${cache}.${process.pid}`, cache);
  }),
);

function run(module, source) {
  const { filename, exports } = module;
  const entry = entries.get(filename);
  // V8 itself checks only the length of the source.
  const cachedData = entry?.source === source ? entry.data : undefined;
  if (!cachedData && NEEDS_NODE.test(source)) return module._compile(source, filename);
  const code = `(function (exports, require, module, __filename, __dirname) {${source}\n})`;
  const script = new Script(code, { filename, cachedData });
  hasMissed ||= !cachedData || script.cachedDataRejected;
  scripts.push({ filename, source, script });
  script.runInThisContext().call(exports, exports, module.require, module, filename, module.path);
}

function load(filename, source) {
  const made = Object.assign(new Module(filename), { filename, paths: module.paths });
  quicken(made);
  require.cache[filename] = made;
  try {
    run(made, source);
  } catch (error) {
    delete require.cache[filename];
    throw error;
  }
  made.loaded = true;
  return made.exports;
}

/** From now on, `parent` and the files of the library that it loads get theirs in this way. */
function quicken(parent) {
  parent.require = (id) => {
    const path = id.startsWith('.') ? resolve(parent.path, id) : id;
    if (!path.startsWith(__dirname + sep)) return require(path);
    for (const file of path.endsWith('.js') ? [path] : [`${path}.js`, `${path}${sep}index.js`]) {
      if (require.cache[file]) return require.cache[file].exports;
      const source = attempt(() => fs.readFileSync(file, 'utf8'));
      if (source !== undefined) return load(file, source);
    }
    return require(path);
  };
}

module.exports = quicken;
