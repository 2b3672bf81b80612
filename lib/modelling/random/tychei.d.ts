// Only this generator is imported: seedrandom's main module would bring six more, and Node's crypto.
declare module 'seedrandom/lib/tychei.js' {
  export default function tychei(seed: string): { double: () => number };
}
