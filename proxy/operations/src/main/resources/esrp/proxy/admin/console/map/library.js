// Leaflet, which the proxy serves from its WebJar.

// As it loads, Leaflet probes the browser with this one piece of markup. The page's policy goes on refusing all other.
window.trustedTypes?.createPolicy("default", { createHTML: (markup) => (markup === "<svg/>" ? markup : null) });

export const { circle, circleMarker, divIcon, geoJSON, latLngBounds, layerGroup, map, marker, polygon } = await import(
  "./leaflet.js"
);
