// It runs before anything is installed, and so is written for any Node.
const parts = process.versions.node.split(".").map(Number);
if (!(parts[0] > 22 || (parts[0] === 22 && parts[1] >= 12) || (parts[0] === 20 && parts[1] >= 19))) {
  console.error(
    `Neural SPH needs Node 20.19, or 22.12 or later, and this is Node ${process.versions.node}, so install a newer one from nodejs.org.`,
  );
  process.exit(2);
}
