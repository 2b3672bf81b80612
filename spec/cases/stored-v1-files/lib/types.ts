export type Row = { x: number };
