// jstat has no declarations. This is all that is used of it.
declare module 'jstat' {
  export const studentt: { inv(p: number, degreesOfFreedom: number): number };
  export const normal: { inv(p: number, mean: number, sd: number): number };
  export const beta: { inv(p: number, alpha: number, beta: number): number };
}
