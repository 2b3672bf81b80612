// The part of a stack trace that a user can act on.

/** The build for browsers defines it. */
declare const FOR_BROWSERS: true | undefined;

/** A frame of a stack trace: whether it is async, and its file, line and column. */
export const LOCATION = /^\s*(?:at (async )?(?:.*? \()?|.*?@)(.+?):(\d+):(\d+)\)?$/;

/** The folder of the library that the innermost frame of `stack` is in, if that is in its core. A bundle has none. */
export function libraryIn(stack: string | undefined): string | undefined {
  if (typeof FOR_BROWSERS !== 'undefined') return undefined;
  const file = stack
    ?.split('\n')
    .map((line) => LOCATION.exec(line)?.[2])
    .find(Boolean);
  return /^.*?[\\/](?=(core[\\/])?(kernel|execution)[\\/][^\\/]+$)/.exec(file ?? '')?.[0];
}

/** Whether `file` is in that folder. A source map moves a frame from dist/ to lib/, and one stack can have both. */
export function isWithin(library: string | undefined, file: string): boolean {
  if (typeof FOR_BROWSERS !== 'undefined' || !library) return false;
  return ['dist', 'lib'].some((name) => file.startsWith(library.replace(/(dist|lib)(?=.$)/, name)));
}

/** The frames of a stack trace, without its message and without those of Node and of this library. */
export function usersFrames(stack: unknown): string[] {
  const library = libraryIn(new Error().stack);
  return (typeof stack === 'string' ? stack.split('\n') : []).filter((line) => {
    const file = LOCATION.exec(line)?.[2];
    return file !== undefined && !file.startsWith('node:') && !isWithin(library, file);
  });
}
