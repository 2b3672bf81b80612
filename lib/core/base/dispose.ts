/// <reference lib="esnext.disposable" preserve="true" />

/** Where the host has no Symbol.dispose, compilers of `using` fall back on this key. */
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');
