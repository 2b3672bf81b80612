// The packages that a user installs are CommonJS. A bundler would wrap each, add code to import it, and keep all its
// methods. So dist/browser has them as ES modules.
const { readFileSync } = require('node:fs');
const { transformSync } = require('esbuild');

const METHOD = /^\w+\.prototype\.(\w+) = function\b[^]*?^};?$/gm;
/** A module that is wrapped for any loader: its body, and what it exports. */
const UNIVERSAL =
  /^\(function\(global, \w+, \w+\) \{$([^]*)^ +if \(\w+ && \w+\.exports\) \{\s+\w+\.exports = (\w+);[^]*/m;

/** Without the methods that neither `callers` nor the rest of the package name. */
function withoutUnused(code, callers) {
  const shorter = code.replace(METHOD, (method, name) =>
    new RegExp(`\\.${name}\\b`).test(callers + code.replace(method, '')) ? method : '',
  );
  return shorter === code ? code : withoutUnused(shorter, callers);
}

/** `callers` is the code of the modules that import it, which must keep its objects to themselves. */
exports.asModule = (specifier, callers) => {
  const { code } = transformSync(readFileSync(require.resolve(specifier), 'utf8'), { legalComments: 'none' });
  const used = withoutUnused(code, callers);
  const body = used.replace(UNIVERSAL, '$1module.exports = $2;\n').replace(/^module\.exports = /m, 'export default ');
  return `// ${specifier}, changed to an ES module without its unused methods. See THIRD-PARTY-NOTICES.txt.\n${body}`;
};
