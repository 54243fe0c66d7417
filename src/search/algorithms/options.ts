export interface StosooOptions {
  /** Evaluations of a cell before it is split. Default ⌈n / ln³ n⌉ for a budget of n. */
  k?: number;
  /** The deepest level that is evaluated. Default ⌊√(n / k)⌋. */
  hMax?: number;
  /** The chance that a confidence bound may fail. Default 1 / √n. */
  delta?: number;
  /** K, the number of children of a cell. Default 3. */
  branching?: number;
  /** The lowest and highest score there can be. By default it is judged from the first scores. */
  scoreRange?: readonly [low: number, high: number];
}

export interface DooOptions extends Pick<StosooOptions, 'delta' | 'branching' | 'scoreRange'> {
  /**
   * How fast the score can fall away from its optimum: by at most scale × distance^exponent, where
   * the distance is the largest difference in any coordinate of the unit cube.
   */
  semiMetric: { scale: number; exponent: number };
}

export interface OptionsByAlgorithm {
  guided: object;
  stosoo: StosooOptions;
  soo: Pick<StosooOptions, 'hMax' | 'branching'>;
  'stochastic-doo': DooOptions;
  random: object;
  grid: object;
}

export type AlgorithmName = keyof OptionsByAlgorithm;

/** An algorithm's name, with its options. */
export type AlgorithmSpec = {
  [Name in AlgorithmName]: { name: Name } & OptionsByAlgorithm[Name];
}[AlgorithmName];

export type AlgorithmOption = AlgorithmName | AlgorithmSpec;
