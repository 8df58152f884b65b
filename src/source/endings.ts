export const SOURCE_ENDINGS = [".cbaco", ".strat", ".sty"];

export const POLICY_FILE = /\.cbaco$/i;

export const STRATEGY_FILE = /\.(?:strat|sty)$/i;

/** Endings that a log may have, and no policy or graph would. */
export const LOG_FILE = /\.(?:csv|tsv|jsonl|xes|xlsx|parquet|log)(?:\.gz)?$/i;

export const GRAPH_FILE = /\.(?:json|tlp)$/i;
