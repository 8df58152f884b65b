export const SOURCE_ENDINGS = [".cbaco", ".strat", ".sty"];

export const STRATEGY_FILE = /\.(?:strat|sty)$/i;

export const GRAPH_FILE = /\.(?:json|tlp)$/i;
