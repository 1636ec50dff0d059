// The kernels that JavaScript calls. One whose parameters start with (begin, end, scratch) runs on the pool:
// it handles items `begin` to `end`, and may use `scratch` as its own for the length of the call.
export { sortIntoCells } from "./grid";
export { followLeaks } from "./leaks";
export { packColumns, projectRows } from "./matrix";
export { edgeUpdateRows, mlpRows } from "./mlp";
export { countNeighbours, listNeighbours, nearestDistances } from "./neighbours";
export { densityField, relaxDensity, relaxMove, relaxWalls } from "./sph";
export { projectSteerableRows, steerableMessageRows, tensorProductRows } from "./steerable";
export { convolveAxis, gatherFromMesh, softMaxPairs, spreadOnMesh } from "./transport";
