// Apart from config.ts, which a run without a config file never loads.
export const DEFAULT_CONFIG = "apache-legacy.config.json";
