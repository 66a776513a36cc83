// The page's behaviour. Text only ever goes in as text nodes.
'use strict';

(() => {
  const arrays = { f32: Float32Array, f64: Float64Array, i32: Int32Array };
  const byId = id => document.getElementById(id);

  function unpack(_, value) {
    const kind = Object.keys(arrays).find(name => typeof value?.[name] === 'string');
    if (!kind) return value;
    const text = atob(value[kind]);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return new arrays[kind](bytes.buffer);
  }

  const data = JSON.parse(byId('data').textContent, unpack);
  const { axes } = data;
  const strides = axes.map((_, i) => axes.slice(0, i).reduce((product, axis) => product * axis.labels.length, 1));
  const sliceSize = strides[2] ?? data.stored.length;
  const positionsOf = cell => axes.map((axis, i) => Math.floor(cell / strides[i]) % axis.labels.length);
  const placeOf = cell => positionsOf(cell).map((position, i) => `${axes[i].name} = ${axes[i].labels[position]}`).join(', ');
  const state = { layer: data.main, cell: data.featured };
  const sliceStart = () => state.cell - (state.cell % sliceSize);
  let playing = [];

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  function selector(parent, name, labels, onChange) {
    const select = element('select', { name, onchange: () => onChange(select.selectedIndex) });
    for (const label of labels) select.append(element('option', {}, label));
    parent.append(element('label', {}, `${name} `, select));
    return select;
  }

  const number = (value, digits = 5) => (Number.isFinite(value) ? String(Number(value.toPrecision(digits))) : '–');

  function valueText(layer, cell) {
    const value = layer.values[cell];
    if (layer.categories) return layer.categories[value]?.name ?? '–';
    if (!(layer.high?.[cell] > layer.low?.[cell])) return number(value);
    return layer.isFraction
      ? `${number(value, 3)} (${number(layer.low[cell], 2)} to ${number(layer.high[cell], 2)})`
      : `${number(value)} ± ${number(layer.high[cell] - value, 2)}`;
  }

  const runsText = cell => (data.stored[cell] < data.planned[cell] ? `${data.stored[cell]} of ${data.planned[cell]}` : `${data.stored[cell]}`);

  const fadingAt = cell => (data.fading[cell] ? [['still fading', data.species.filter((_, bit) => data.fading[cell] >> bit & 1).join(', ')]] : []);

  function mapFigure() {
    const [layer, start, [x, y]] = [data.layers[state.layer], sliceStart(), axes];
    const part = values => values?.subarray(start, start + sliceSize);
    const boundaries = data.boundaries[start / sliceSize];
    const unfinished = Array.from(part(data.stored).keys()).filter(cell => data.stored[start + cell] < data.planned[start + cell]);
    const fading = Array.from(part(data.fading).keys()).filter(cell => data.fading[start + cell] & (y ? ~0 : layer.species));
    const [across, up] = positionsOf(state.cell);
    if (y) {
      const [left, right, bottom, top] = [x.edges[across], x.edges[across + 1], y.edges[up], y.edges[up + 1]];
      const chosen = { name: '', mark: 'Line', colour: '#d55e00', x: [left, right, right, left, left], y: [bottom, bottom, top, top, bottom] };
      const mixed = layer.mixed.filter(cell => cell >= start && cell < start + sliceSize).map(cell => cell - start);
      const cells = { ...layer, unfinished, fading, mixed, mixedName: data.mixedName, xEdges: x.edges, yEdges: y.edges, values: part(layer.values) };
      return { x: x.scale, y: y.scale, cells, hasOwnTip: true, traces: [...boundaries, chosen] };
    }

    // A curve's boundaries come as spans from 0 to 1, to be stretched over its values.
    const known = Array.from(layer.values).filter(Number.isFinite);
    const [least, most] = layer.isFraction ? [0, 1] : [Math.min, Math.max].map(pick => known.reduce((a, b) => pick(a, b), known[0] ?? 0));
    const dots = (name, colour, cells) => ({
      name, colour, mark: 'Dots', hover: 'skip', x: cells.map(cell => x.places[cell]), y: cells.map(cell => layer.values[cell]),
    });
    const spans = data.unfinished.x.length > 0 ? [data.unfinished, ...boundaries] : boundaries;
    const curve = layer.curve ?? { x: x.places, y: layer.values, low: layer.low, high: layer.high };
    const everyValue = layer.values.map(value => (Number.isFinite(value) ? value : least));
    const mark = x.scale.labels || layer.categories ? 'Dots' : 'LineAndDots';
    return {
      x: x.scale,
      y: { title: layer.title, labels: layer.categories?.map(category => category.name) },
      hovermode: 'x',
      traces: [
        ...spans.map(trace => ({ ...trace, hover: 'skip', y: trace.y.map(share => least + share * (most - least || 1)) })),
        { ...curve, name: '', mark, colour: '#0072b2', hover: 'skip' },
        ...(fading.length > 0 ? [{ ...dots('still fading', '#000000', Figures.few(fading)), mark: 'Triangles' }] : []),
        dots('', '#d55e00', [across]),
        // Unseen, so that points without a value can be chosen too.
        { name: '', mark: 'Line', colour: 'transparent', hover: 'none', x: x.places, y: everyValue },
      ],
    };
  }

  const drawMap = () => Figures.draw(byId('map'), mapFigure(), axes.length > 1 ? 'map' : `curve ${state.layer}`);

  function cellAt(event) {
    const index = event.points[0].pointIndex ?? event.points[0].pointNumber;
    return sliceStart() + (axes.length > 1 ? index[0] * strides[1] + index[1] : index);
  }

  function showTip(tip, event) {
    const [cell, layer] = [cellAt(event), data.layers[state.layer]];
    const lines = [placeOf(cell), `${layer.name}: ${valueText(layer, cell)}`, `runs: ${runsText(cell)}`];
    if (data.fading[cell]) lines.push(fadingAt(cell)[0].join(': '));
    tip.replaceChildren(...lines.map(line => element('div', {}, line)));
    Object.assign(tip.style, { left: `${event.event.clientX + 14}px`, top: `${event.event.clientY + 14}px` });
    tip.hidden = false;
  }

  function addFigure(parent, figure) {
    const plot = element('div', { className: 'plot' });
    parent.append(element('figure', {}, element('figcaption', {}, element('strong', {}, figure.title), `, ${figure.caption}`), plot));
    return Figures.draw(plot, figure);
  }

  function addFilm(parent, film) {
    const [image, step, last] = [element('img', { alt: film.title, className: film.isToScale ? 'to-scale' : '' }), element('output', {}), film.frames.length - 1];
    const slider = element('input', { type: 'range', max: last, value: last, ariaLabel: 'step' });
    const show = () => {
      image.src = `data:image/png;base64,${film.frames[slider.value]}`;
      step.textContent = `step ${film.steps[slider.value]}`;
    };
    let timer = null;
    const play = element('button', {}, 'Play');
    play.onclick = () => {
      timer = timer ? clearInterval(timer) : setInterval(() => { slider.value = (slider.valueAsNumber + 1) % (last + 1); show(); }, 100);
      playing.push(timer);
      play.textContent = timer ? 'Pause' : 'Play';
    };
    slider.oninput = show;
    show();

    const swatch = category => element('span', { className: 'swatch', style: `background: ${category.colour}` });
    const legend = film.categories.map(category => element('span', {}, swatch(category), category.name));
    if (film.bar) {
      const bar = element('span', { className: 'bar', style: `background: linear-gradient(to right, ${film.bar.colours})` });
      legend.unshift(element('span', {}, `${film.bar.title}: ${number(film.bar.least, 3)}`, bar, number(film.bar.most, 3)));
    }
    parent.append(element('figure', { className: 'film' }, element('figcaption', {}, film.title), image,
      element('div', { className: 'controls' }, ...(last > 0 ? [play, slider] : []), step),
      element('div', { className: 'controls' }, ...legend)));
  }

  /** The page holds the figures, and the films, of only so many points. Undefined if it has none. */
  function nearestWith(kind) {
    const wanted = positionsOf(state.cell);
    const distance = cell => positionsOf(cell).reduce((sum, position, i) => sum + ((position - wanted[i]) / axes[i].labels.length) ** 2, 0);
    const held = Object.keys(data.details).map(Number).filter(cell => data.details[cell][kind].length > 0);
    return held.reduce((best, cell) => (distance(cell) < distance(best) ? cell : best), held[0]);
  }

  function showRecordings() {
    const parent = byId('recordings');
    playing.forEach(clearInterval);
    playing = [];
    parent.querySelectorAll('.plot').forEach(Plotly.purge);
    parent.replaceChildren();
    if (byId('recorded').hidden) return [];

    const [ofFigures, ofFilms] = [nearestWith('figures'), nearestWith('films')];
    const elsewhere = (what, cell) => (cell === undefined || cell === state.cell
      ? []
      : [`This page has no ${what} of that point. It shows those of the nearest that it has: ${placeOf(cell)}.`]);
    byId('recorded-note').textContent = [...elsewhere('curves', ofFigures), ...elsewhere('lattices', ofFilms)].join(' ');
    const drawn = data.details[ofFigures]?.figures.map(figure => addFigure(parent, figure)) ?? [];
    data.details[ofFilms]?.films.forEach(film => addFilm(parent, film));
    return drawn;
  }

  const moveAlong = (i, position) => update({ cell: state.cell + (position - positionsOf(state.cell)[i]) * strides[i] });
  const layerSelect = selector(byId('selectors'), 'show', data.layers.map(layer => layer.name), layer => update({ layer }));
  const axisSelects = axes.map((axis, i) => {
    const parent = byId(i < 2 ? 'point-selectors' : 'selectors');
    return selector(parent, axis.name, axis.labels, position => moveAlong(i, position));
  });

  /** The body's data-state says "ready" once everything is drawn. */
  async function update(change) {
    document.body.dataset.state = 'drawing';
    Object.assign(state, change);
    layerSelect.selectedIndex = state.layer;
    positionsOf(state.cell).forEach((position, i) => { axisSelects[i].selectedIndex = position; });
    const rows = [['runs', runsText(state.cell)], ...data.layers.map(layer => [layer.name, valueText(layer, state.cell)])];
    rows.push(...fadingAt(state.cell));
    byId('point-values').replaceChildren(...rows.map(cells => element('tr', {}, ...cells.map(text => element('td', {}, text)))));
    await Promise.all([data.hasMap && drawMap(), ...('cell' in change ? showRecordings() : [])]);
    document.body.dataset.state = 'ready';
  }

  async function start() {
    byId('overview').hidden = !data.hasMap;
    byId('recorded').hidden = Object.keys(data.details).length === 0;
    await update(state);
    if (!data.hasMap) return;

    const tip = document.body.appendChild(element('div', { id: 'tip', hidden: true }));
    byId('map').on('plotly_click', event => update({ cell: cellAt(event) }));
    byId('map').on('plotly_hover', event => showTip(tip, event));
    byId('map').on('plotly_unhover', () => { tip.hidden = true; });
  }

  start();
})();
