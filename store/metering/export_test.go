package metering

// QuietGroups is how many requests it takes before ingest assumes that events are new.
const QuietGroups = quietGroups
