// The kernels that JavaScript calls. One whose parameters start with (begin, end, scratch) runs on the pool:
// it handles items `begin` to `end`, and may use `scratch` as its own for the length of the call.
export { addCorrections } from "./correction";
export { adamStep, addToRows, addValues, moveTowards, pickRows } from "./elements";
export { measureFill, sumDeepCells, wetCutCells } from "./fill";
export { markCellsNear, sortIntoCells } from "./grid";
export { stopAtWalls } from "./guard";
export { findSenders, writeEdges, writeNodes } from "./guided-inputs";
export { followLeaks } from "./leaks";
export { packColumns, packTranspose, projectRows, unpackGradient } from "./matrix";
export { edgeUpdateRows, mlpRows } from "./mlp";
export { edgeGradientRows, mlpGradientRows, nodeGradientRows } from "./mlp-gradient";
export { closeCells, closeFaces, coverCells } from "./moving-bodies";
export { solvePressure } from "./multigrid";
export { countFluidInSlots, countNeighbours, listNeighbours, nearestDistances } from "./neighbours";
export { findFacings, floodFromFluid, markWalls, measureOpenings, openCells } from "./open-space";
export { addPairForces, placePairs, sortStates } from "./pair-forces";
export { densityField, mirrorWalls } from "./pairs";
export {
  buildEquations,
  changeFaces,
  gatherChanges,
  releaseFromWalls,
  scatterMoves,
  takeFrames,
} from "./projection";
export { relaxDensity, relaxMove } from "./relaxation";
export { soapStep } from "./soap";
export { solverAccelerate, solverDensity, solverMove, solverTransport, solverWallContact } from "./solver";
export { projectSteerableRows, steerableMessageRows, tensorProductRows } from "./steerable";
export { messageGradientRows, steerableNodeGradientRows, tensorProductGradientRows } from "./steerable-gradient";
export { convolveAxis, gatherFromMesh, gaussianRows, logProducts, softMaxPairs, spreadOnMesh } from "./transport";
export { applyViscosity, descendViscosity, weighViscousPairs } from "./viscosity";
