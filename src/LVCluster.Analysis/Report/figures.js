// Draws what the reader chooses, a map or a point's recordings, with plotly.js. Both have the form of Figure.cs.
'use strict';

const Figures = (() => {
  const modeBarButtons = [['toImage', 'zoom2d', 'pan2d', 'resetScale2d']];
  const config = { responsive: true, displaylogo: false, showSendToCloud: false, modeBarButtons };

  // plotly.js reads a few tags in any label.
  const plain = text => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  const seeThrough = (colour, alpha) => `rgba(${[1, 3, 5].map(at => parseInt(colour.slice(at, at + 2), 16))},${alpha})`;
  const withGaps = values => Array.from(values, value => (Number.isFinite(value) ? value : null));
  const rowsOf = (values, width) => Array.from({ length: values.length / width }, (_, row) => values.slice(row * width, (row + 1) * width));
  const middle = (edges, cell, scale) => (scale.isLog ? Math.sqrt(edges[cell] * edges[cell + 1]) : (edges[cell] + edges[cell + 1]) / 2);
  const few = items => items.filter((_, i) => i % Math.ceil(items.length / 2000) === 0);
  const white = (symbol, size) => ({ mode: 'markers', marker: { symbol, size, color: '#fff', line: { color: '#000', width: 1 } } });

  /** Left alone, a logarithmic axis labels every minor tick. */
  function logTicks(lists) {
    let [least, most] = [Infinity, 0];
    for (const list of lists) {
      for (const value of list) if (value > 0 && value < Infinity) [least, most] = [Math.min(least, value), Math.max(most, value)];
    }
    const decades = Math.log10(most / least);
    if (decades > 3.2) return { dtick: Math.ceil(decades / 8) };
    return { tickformat: '~g', ...(decades > 1 && { dtick: 'D2' }) };
  }

  function axis(scale, edges, lists) {
    const limits = edges ? [edges[0], edges.at(-1)] : scale.range;
    return {
      title: { text: plain(scale.title), standoff: 10 },
      ...(scale.isLog && logTicks(edges ? [edges] : lists)),
      type: scale.isLog ? 'log' : 'linear',
      showline: true, mirror: true, ticks: 'outside', zeroline: false, showgrid: false, automargin: true,
      exponentformat: 'power', minorloglabels: 'complete',
      ...(limits && { range: Array.from(limits, limit => (scale.isLog ? Math.log10(limit) : limit)) }),
      ...(scale.labels && { tickvals: scale.labels.map((_, i) => i), ticktext: scale.labels.map(plain) }),
    };
  }

  /** On a phone a colour bar beside the map would leave it no room. */
  const isNarrow = () => window.innerWidth < 600;

  function colours(cells) {
    if (!cells.categories) {
      const place = isNarrow() ? { orientation: 'h', yref: 'container', y: 0, yanchor: 'bottom' } : {};
      const colorbar = { title: { text: plain(cells.title), side: isNarrow() ? 'top' : 'right' }, thickness: 16, ...place };
      return { colorscale: 'Viridis', colorbar, ...(cells.range && { zmin: cells.range[0], zmax: cells.range[1] }) };
    }
    const count = cells.categories.length;
    const colorscale = cells.categories.flatMap((category, i) => [[i / count, category.colour], [(i + 1) / count, category.colour]]);
    return { colorscale, showscale: false, zmin: -0.5, zmax: count - 0.5 };
  }

  /** Entries of the legend for the categories that occur. */
  const swatches = cells => (cells.categories ?? []).filter((_, i) => cells.values.includes(i)).map(category => ({
    name: plain(category.name), x: [null], y: [null], mode: 'markers', hoverinfo: 'skip',
    marker: { symbol: 'square', size: 12, color: category.colour, line: { color: '#999', width: 1 } },
  }));

  function cellTraces({ cells, x, y, hasOwnTip }) {
    const width = cells.xEdges.length - 1;
    const grid = { type: 'heatmap', x: Array.from(cells.xEdges), y: Array.from(cells.yEdges) };
    const hover = hasOwnTip ? { hoverinfo: 'none' } : { hovertemplate: '%{x}, %{y}: %{z:.5g}<extra></extra>' };
    const traces = [{ ...grid, z: rowsOf(withGaps(cells.values), width), ...colours(cells), ...hover }, ...swatches(cells)];
    const middles = list => ({
      x: list.map(cell => middle(cells.xEdges, cell % width, x)),
      y: list.map(cell => middle(cells.yEdges, Math.floor(cell / width), y)),
    });
    const unfinished = Array.from(cells.unfinished);
    if (unfinished.length > 2500) {
      // So many markers would freeze the page.
      const veil = new Array(cells.values.length).fill(null);
      for (const cell of unfinished) veil[cell] = 1;
      const grey = 'rgba(200,200,200,0.6)';
      traces.push({
        ...grid, z: rowsOf(veil, width), colorscale: [[0, grey], [1, grey]],
        name: 'unfinished', showscale: false, showlegend: true, hoverinfo: 'skip',
      });
    } else if (unfinished.length > 0) {
      traces.push({
        name: 'unfinished', mode: 'markers', hoverinfo: 'skip', marker: { symbol: 'x-thin', size: 7, line: { color: '#999', width: 1 } },
        ...middles(unfinished),
      });
    }
    const size = cells.values.length > 600 ? 5 : 10;
    const mark = (name, list, style) => {
      if (list.length > 0) traces.push({ name, hoverinfo: 'skip', ...style, ...middles(few(Array.from(list))) });
    };
    mark('still fading', cells.fading, white('triangle-down', size));
    mark(cells.mixedName, cells.mixed, white('circle', size / 2));
    return traces;
  }

  function curveTraces(trace, isOnMap) {
    const [x, y] = [withGaps(trace.x), withGaps(trace.y)];
    const named = { x, y, name: plain(trace.name), showlegend: trace.name !== '', hoverinfo: trace.hover ?? (isOnMap ? 'skip' : 'x+y+name') };
    if (trace.mark === 'Triangles') return [{ ...named, ...white('triangle-down', 10) }];
    if (trace.mark === 'Area') {
      const fillcolor = trace.colour === '#ffffff' ? 'rgba(235,235,235,0.5)' : seeThrough(trace.colour, 0.2);
      return [{ ...named, mode: 'lines', line: { width: 0 }, fill: 'toself', fillcolor, hoverinfo: 'skip' }];
    }

    const isLong = x.length > 200;
    const mode = trace.mark === 'Dots' ? 'markers' : trace.mark === 'LineAndDots' && !isLong ? 'lines+markers' : 'lines';
    const dash = trace.mark === 'Dashes' ? '7px,5px' : 'solid';
    const curve = { ...named, mode, line: { color: trace.colour, width: 1.8, dash }, marker: { color: trace.colour, size: isLong ? 2.5 : 6 } };
    const behind = { x, y, mode, showlegend: false, hoverinfo: 'skip' };
    if (isOnMap) {
      const color = trace.mark === 'Dashes' ? '#000' : '#fff';
      return [{ ...behind, line: { color, width: 3.5, dash }, marker: { color, size: 8 } }, curve];
    }
    if (!trace.low) return [curve];
    if (trace.mark === 'Line' || isLong) {
      const known = x.map((_, i) => i).filter(i => Number.isFinite(trace.low[i]));
      const back = known.slice().reverse();
      const outline = { x: [...known, ...back].map(i => x[i]), y: [...known.map(i => trace.low[i]), ...back.map(i => trace.high[i])] };
      return [{ ...behind, ...outline, mode: 'lines', line: { width: 0 }, fill: 'toself', fillcolor: seeThrough(trace.colour, 0.2) }, curve];
    }
    const reach = ends => y.map((value, i) => Math.abs(ends[i] - value) || 0);
    const bars = { array: reach(trace.high), arrayminus: reach(trace.low), symmetric: false, thickness: 1, width: 2, color: trace.colour };
    return [{ ...curve, error_y: bars }];
  }

  /** Draws into an element, keeping the reader's zoom while `view` stays the same. */
  function draw(element, figure, view = 'one') {
    const { cells } = figure;
    const traces = [...(cells ? cellTraces(figure) : []), ...figure.traces.flatMap(trace => curveTraces(trace, Boolean(cells)))];
    return Plotly.react(element, traces, {
      xaxis: axis(figure.x, cells?.xEdges, figure.traces.map(trace => trace.x)),
      yaxis: axis(figure.y, cells?.yEdges, figure.traces.map(trace => trace.y)),
      plot_bgcolor: cells ? '#e4e4e4' : '#fff',
      showlegend: traces.some(trace => trace.name),
      legend: { orientation: 'h', x: 0, y: 1.01, yanchor: 'bottom', bgcolor: 'rgba(0,0,0,0)' },
      margin: { l: isNarrow() ? 44 : 60, r: isNarrow() ? 8 : 20, t: 56, b: 50 },
      font: { family: 'system-ui, sans-serif', size: 13, color: '#1c1c1c' },
      hovermode: figure.hovermode ?? 'closest',
      hoverdistance: figure.hovermode ? -1 : 20,
      uirevision: view,
    }, config);
  }

  return { draw, few };
})();
