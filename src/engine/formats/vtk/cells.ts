/** VTK's cell types up to this one are single points and sets of points. */
export const LAST_VERTEX_TYPE = 2;
