type Id = string | number;
type Value = string | number | boolean;
type Attributes = Record<string, Value>;

interface NewNode {
  type: string;
  ent?: Value | null;
  attributes?: Attributes;
  ports?: readonly (string | { name: string; attributes?: Attributes })[];
}

interface NewEdge {
  type?: string;
  aux?: boolean;
  /** A node's id alone stands for its `Main` port. */
  from: Id | { node: Id; port?: string };
  to: Id | { node: Id; port?: string };
  attributes?: Attributes;
}

/** A port graph, as `cbaco run --graph` reads it. */
export interface GraphInput {
  nodes: readonly (NewNode & { id: Id })[];
  edges?: readonly (NewEdge & { id?: Id })[];
}

/** A port graph, as `cbaco run --format json` prints it. */
export interface Graph {
  version: number;
  nodes: {
    id: Id;
    type: string;
    ent: Value | null;
    attributes?: Attributes;
    ports: { name: string; attributes?: Attributes }[];
  }[];
  edges: {
    id: Id;
    type: string;
    aux: boolean;
    from: { node: Id; port: string };
    to: { node: Id; port: string };
    attributes?: Attributes;
  }[];
  position: Id[];
  banned: Id[];
}

/** The graph during a run. Changes made through it are undone if the strategy backtracks. */
export interface GraphEditor {
  /** A copy of the whole graph, with its position and banned set. */
  snapshot(): Graph;
  nodes(type?: string): Graph["nodes"];
  edgesOf(node: Id): Graph["edges"];
  /** Returns the new id, as `addEdge` does. */
  addNode(node: NewNode): Id;
  addEdge(edge: NewEdge): Id;
  /** Removes its edges too. */
  removeNode(id: Id): void;
  removeEdge(id: Id): void;
  /** Null removes the attribute. */
  setNode(id: Id, attribute: string, value: Value | null): void;
  setEdge(id: Id, attribute: string, value: Value | null): void;
}

export interface RewriteOptions {
  /** The script's name in messages; `use` is relative to it. */
  path?: string;
  /** A named strategy or rule to run instead of the main strategy. */
  main?: string;
  seed?: number;
  maxSteps?: number;
  /** What `update("name"{key: value})` calls. A function fails by returning false, and must not be async. */
  updates?: Record<string, (graph: GraphEditor, parameters: Attributes) => unknown>;
}

export interface RewriteResult {
  status: "id" | "fail";
  steps: number;
  graph: Graph;
}
