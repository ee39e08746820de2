// Prints the CPU time, in nanoseconds, of importing the module at the given URL.
const start = process.cpuUsage();
await import(process.argv[2]);
const { user, system } = process.cpuUsage(start);
console.log((user + system) * 1000);
