// dagre declares its types as an ES module only, which a CommonJS build may not import. This is all that is used of it.
declare module '@dagrejs/dagre' {
  export class Graph {
    constructor(options: { multigraph: boolean });
    setGraph(options: {
      rankdir: string;
      nodesep: number;
      edgesep: number;
      ranksep: number;
      marginx: number;
      marginy: number;
    }): this;
    graph(): { width: number; height: number };
    setNode(name: string, size: { width: number; height: number }): this;
    node(name: string): { x: number; y: number };
    setEdge(from: string, to: string, label: { weight: number }, name: string): this;
    edge(from: string, to: string, name: string): { points: { x: number; y: number }[] };
  }
  export function layout(graph: Graph): void;
}
