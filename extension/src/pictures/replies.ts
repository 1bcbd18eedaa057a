// What is asked about a circuit's picture, and the answers. The other end is pq_kernel/frontend/held_pictures.py.

/** `branch` has a digit for the answer at each fork. `at` is an operation's index, then one inside that, and so on. */
export type OpPlace = { branch: string; at: number[] };

/** The moment after an operation. An empty `at` is the start of the branch, and null is its end. */
export type Step = { branch: string; at: number[] | null };

/** What the reader has changed. A `grown` branch was cut short, and `start` is the first step to draw. */
export type Choices = {
  boxes: (OpPlace & { open: boolean })[];
  folded: string[];
  grown: string[];
  start: number | null;
};

export interface Region extends OpPlace {
  /** `closed` and `opened` are boxes. An `edge` is the label on the way into a branch. */
  kind: 'gate' | 'closed' | 'opened' | 'edge' | 'folded' | 'branch' | 'cut';
  area: [x: number, y: number, width: number, height: number];
  label: string;
  source?: { place: string; before: string; marked: string; after: string } | null;
}

export type Figure = { svg: string; alt: string };
export type Note = { note: string };

export interface Drawing extends Figure {
  /** In the order of the program. */
  regions: Region[];
  likeliest: string;
  /** The `start` that shows the steps before or after these, if any are left out. */
  earlier: number | null;
  later: number | null;
}

/** Each gives null if no kernel holds the circuit. */
export interface HeldCircuit {
  drawing(choices: Choices): Promise<Drawing | Note | null>;
  state(choices: Choices, step: Step): Promise<Figure | Note | null>;
}
