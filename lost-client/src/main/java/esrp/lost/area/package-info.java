/**
 * Service areas, and indexes that find the one which holds a location without locks or garbage. Edges are straight in
 * latitude and longitude. Where rounding leaves a doubt about whether a shape is inside an area, the answer is no.
 */
package esrp.lost.area;
