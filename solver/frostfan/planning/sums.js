// The loss, the money and the noise of any layout: the sums of gains.py, crop.py, money.py and noise.py.

const unpacked = text => new Float32Array(Uint8Array.from(atob(text), letter => letter.charCodeAt(0)).buffer);
const mean = values => values.reduce((sum, value) => sum + value, 0) / values.length;
const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);

class Sums {
  constructor(plan) {
    this.plan = plan;
    this.buds = unpacked(plan.buds);
    this.footprints = unpacked(plan.footprints);
    this.unprotected = mean(this.losses([]));
  }

  // Add a fan's terms at one point, for every night.
  addFan(terms, east, north) {
    const {ring: width, rings, bearings} = this.plan.grid;
    const ring = Math.min(Math.hypot(east, north) / width, rings - 1);
    const bearing = Math.atan2(east, north) / (2 * Math.PI) * bearings + bearings;
    const inner = Math.min(Math.floor(ring), rings - 2);
    const before = Math.floor(bearing);
    for (let corner = 0; corner < 4; corner++) {
      const outward = corner >> 1, onward = corner & 1;
      const weight = (outward ? ring - inner : 1 - ring + inner) * (onward ? bearing - before : 1 - bearing + before);
      const first = ((inner + outward) * bearings + (before + onward) % bearings) * terms.length;
      for (let night = 0; night < terms.length; night++) terms[night] += weight * this.footprints[first + night];
    }
  }

  // The share of the crop that each point loses, in the mean of the seasons.
  losses(fans) {
    const {points, seasons, needed, nights, combination} = this.plan;
    const terms = new Float64Array(nights.season.length);
    const survival = new Float64Array(seasons);
    return points.map(([x, y], point) => {
      terms.fill(0);
      survival.fill(1);
      for (const fan of fans) this.addFan(terms, x - fan[0], y - fan[1]);
      for (let night = 0; night < terms.length; night++) {
        const share = combination.ceiling * (1 - Math.exp(-Math.pow(terms[night], 1 / combination.power)));
        const bud = this.buds[point * terms.length + night] + Math.min(nights.scale[night] * share, nights.most[night]);
        const kills10 = nights.kills10[night], kills90 = nights.kills90[night];
        const spread = ((kills10 + kills90) / 2 - bud) / (kills10 - kills90);
        survival[nights.season[night]] /= 1 + Math.exp(2 * Math.log(9) * spread);
      }
      return mean(survival.map(alive => Math.max(1 - alive / needed, 0)));
    });
  }

  level(fans, house) {
    const {power, hub, ear, loss} = this.plan.noise;
    const energies = fans.map(fan => {
      const along = distance(fan, house.place);
      const slant = Math.hypot(along, hub - ear);
      const ground = Math.max(4.8 - (hub + ear) * (17 + 300 / slant) / slant, 0);
      const reflection = 10 * Math.log10(1 + slant ** 2 / (along ** 2 + (hub + ear) ** 2));
      return 10 ** ((power - 20 * Math.log10(slant) - 11 - loss * slant - ground + reflection) / 10);
    });
    return 10 * Math.log10(energies.reduce((sum, energy) => sum + energy, 0));
  }

  // A point is within the rings if a line eastward from it crosses them an odd number of times.
  isAllowed([x, y]) {
    const crossings = this.plan.allowed.flatMap(ring => ring.slice(1).filter(([x1, y1], n) => {
      const [x0, y0] = ring[n];
      return (y0 > y) !== (y1 > y) && x < x0 + (y - y0) / (y1 - y0) * (x1 - x0);
    }));
    return crossings.length % 2 === 1;
  }

  isCrowded(fans) {
    return fans.some((fan, n) => fans.slice(0, n).some(other => distance(fan, other) < this.plan.apart - 0.1));
  }

  inDegrees([x, y]) {
    const terms = [1, x, y, x * x, x * y, y * y];
    const [longitude, latitude] = this.plan.degrees.map(each => each.reduce((sum, factor, n) => sum + factor * terms[n], 0));
    return [(longitude + 540) % 360 - 180, latitude].map(angle => Number(angle.toFixed(7)));
  }

  figures(fans) {
    const {worth, price, running, recovery} = this.plan.money;
    const losses = this.losses(fans);
    const loss = mean(losses);
    const saving = worth * (this.unprotected - loss);
    const cost = fans.length * (recovery * price + running);
    return {
      losses, loss, saving, cost,
      payback: saving > cost ? fans.length * price / (saving - fans.length * running) : null,
      levels: this.plan.houses.map(house => this.level(fans, house)),
    };
  }
}
