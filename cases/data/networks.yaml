# How each network or logger lays out its files. docs/weather.md explains the keys. The first entry that fits is taken.
- name: EnergyPlus weather
  starts: '"?LOCATION\b.*\n.*DESIGN CONDITIONS'
  titles: 8
  station: 'LOCATION(?:[,;\t][^,;\t]*){5}[,;\t](?P<latitude>[^,;\t]+)[,;\t](?P<longitude>[^,;\t]+)[,;\t](?P<hours>[^,;\t]+)'
  columns: {time: [1, 2, 3, 4], temperature: 7, dew_point: 8, humidity: 9, direction: 21@10, speed: 22@10, cloud_cover: 23}
  units: {temperature: C, speed: m/s, cloud_cover: tenths}
  missing: [99.9]
  typical_year: true
- name: US Climate Reference Network, every 5 minutes
  starts: '\d{5} \d{8} \d{4} \d{8} \d{4}( +\S+){18}\s*\n'
  titles: 0
  station: '^(?:\S+ +){6}(?P<longitude>\S+) +(?P<latitude>\S+)'
  columns: {time: [2, 3], temperature: 9@1.5, humidity: 16, speed: 22@1.5}
  units: {temperature: C, speed: m/s}
  zone: UTC
- name: US Climate Reference Network, hourly
  starts: '\d{5} \d{8} \d{4} \d{8} \d{4}( +\S+){33}\s*\n'
  titles: 0
  station: '^(?:\S+ +){6}(?P<longitude>\S+) +(?P<latitude>\S+)'
  columns: {time: [2, 3], temperature: 10@1.5, humidity: 27}
  units: {temperature: C}
  zone: UTC
- name: TMY3
  has: [Dry-bulb, Wspd, Dry-bulb source]
  station: '^\d+[,;\t].*[,;\t](?P<hours>[-\d.]+)[,;\t](?P<latitude>[-\d.]+)[,;\t](?P<longitude>[-\d.]+)[,;\t][-\d.]+$'
  columns: {temperature: Dry-bulb, dew_point: Dew-point, humidity: RHum, speed: Wspd@10, direction: Wdir@10, cloud_cover: TotCld}
  typical_year: true
- name: NSRDB
  has: [Year, Minute, Temperature, GHI]
  columns: {temperature: Temperature, speed: Wind Speed@2, direction: Wind Direction@2}
  units: {temperature: C, speed: m/s}
  typical_year: true
- name: PVGIS
  has: [T2m, WS10m]
  says: Latitude \(decimal degrees\)
  units: {temperature: C, speed: m/s}
  zone: UTC
  typical_year: true
- name: NOAA Integrated Surface Database
  has: [WND, TMP, REPORT_TYPE]
  columns: {temperature: 'TMP#1', dew_point: 'DEW#1', direction: 'WND#1@10', speed: 'WND#4@10'}
  units: {temperature: 0.1 C, speed: 0.1 m/s}
  zone: UTC
- name: NOAA Local Climatological Data  # its first version is in °F and mph, and its second in SI
  has: [HourlyDryBulbTemperature]
  columns: {temperature: HourlyDryBulbTemperature, dew_point: HourlyDewPointTemperature, humidity: HourlyRelativeHumidity,
            speed: HourlyWindSpeed@10, direction: HourlyWindDirection@10}
- name: NOAA Global Summary of the Day
  has: [TEMP, WDSP, FRSHTT]
  columns: {temperature: TEMP, minimum: MIN, maximum: MAX, dew_point: DEWP, speed: WDSP@10}
  units: {temperature: F, speed: knots}
  missing: [9999.9]
- name: NOAA National Data Buoy Center
  has: [WDIR, WSPD, ATMP]
  columns: {time: [1, 2, 3, 4, 5], temperature: ATMP, dew_point: DEWP, speed: WSPD, direction: WDIR}
  units: {temperature: C, speed: m/s}
  zone: UTC
- name: Iowa Environmental Mesonet
  has: [station, valid, tmpf]
  columns: {temperature: tmpf, dew_point: dwpf, humidity: relh, speed: sknt@10, direction: drct@10}
  units: {temperature: F, speed: knots}
- name: Environment Canada, hourly
  has: [Climate ID, Wind Spd]
  columns: {speed: Wind Spd@10, direction: Wind Dir@10}
- name: Australian Daily Weather Observations
  has: [Minimum temperature, 9am Temperature]
  columns: {time: Date, minimum: Minimum temperature, temperature: none, speed: none, direction: none}
- name: Meteostat, daily
  has: [tavg, tmin, wspd]
  columns: {temperature: tavg, minimum: tmin, speed: wspd@10, direction: wdir@10}
  units: {temperature: C, speed: km/h}
- name: Meteostat, hourly
  has: [temp, dwpt, rhum, wspd]
  columns: {temperature: temp, dew_point: dwpt, humidity: rhum, speed: wspd@10, direction: wdir@10}
  units: {temperature: C, speed: km/h}
- name: ERA5
  has: [t2m]
  says: valid_time|u10|d2m
  columns: {temperature: t2m@2, dew_point: d2m, eastward: u10@10, northward: v10@10, cloud_cover: tcc}
  units: {speed: m/s}
  zone: UTC
- name: KNMI, hourly
  has: [STN, YYYYMMDD, FH, T]
  columns: {temperature: T@1.5, dew_point: TD, humidity: U, speed: FH@10, direction: DD@10, cloud_cover: N}
  units: {temperature: 0.1 C, speed: 0.1 m/s, cloud_cover: eighths}
  zone: UTC
- name: DWD Climate Data Center
  has: [STATIONS_ID, MESS_DATUM]
  columns: {time: MESS_DATUM, temperature: [TT_TU, TT_10, TT, TMK], minimum: TNK, maximum: TXK, humidity: [RF_TU, RF_10, UPM],
            dew_point: [TD_10, TD], speed: [F@10, FF_10@10, FM@10], direction: [D@10, DD_10@10]}
  units: {temperature: C, speed: m/s}
  zone: UTC
- name: MeteoSwiss
  has: [station_abbr, reference_timestamp]
  columns: {temperature: [tre200s0@2, tre200h0@2, tre200d0@2], minimum: tre200dn, maximum: tre200dx, dew_point: [tde200s0, tde200h0],
            humidity: [ure200s0, ure200h0], speed: [fkl010z0@10, fkl010h0@10, fkl010d0@10],
            direction: [dkl010z0@10, dkl010h0@10, dkl010d0@10]}
  units: {temperature: C, speed: m/s}
  dates: day-first
  zone: UTC
- name: Météo-France, hourly
  has: [NUM_POSTE, AAAAMMJJHH]
  columns: {time: AAAAMMJJHH, temperature: T, dew_point: TD, humidity: U, speed: FF@10, direction: DD@10, cloud_cover: N}
  units: {temperature: C, speed: m/s, cloud_cover: eighths}
  zone: UTC
- name: Météo-France, daily
  has: [NUM_POSTE, AAAAMMJJ]
  columns: {time: AAAAMMJJ, temperature: TM, minimum: TN, speed: FFM@10, direction: none}
  units: {temperature: C, speed: m/s}
- name: GeoSphere Austria, daily
  has: [station, time, vv]
  says: \bvv\b  # in capitals it is the visibility
  columns: {speed: vv@10}
  units: {temperature: C, speed: m/s}
- name: INMET
  has: ['TEMPERATURA DO AR - BULBO SECO, HORARIA']
  columns: {speed: 'VENTO, VELOCIDADE HORARIA@10', direction: 'VENTO, DIREÇÃO HORARIA (gr) (° (gr))@10'}
- name: Davis WeatherLink
  has: [Temp Out, Hi Temp]
  columns: {temperature: Temp Out, dew_point: Dew Pt., humidity: Out Hum, speed: Wind Speed, direction: Wind Dir}
- name: iButton
  has: [Date/Time, Unit, Value]
  says: DS19[2-9]\d.*\n(?:.*\n)*Date/Time,Unit,Value\n[^,]*,[CF],
  columns: {temperature: Value}
  units: {temperature: Unit}
- name: Davis WeatherLink, in columns of spaces  # only the second of its header rows lines up
  has: [Out, Hum, Chill, Recept]
  columns: {temperature: Out, dew_point: [Pt., Dew], humidity: Hum, speed: Speed, direction: Dir}
- name: NOAA Global Historical Climatology Network, daily  # in the units that were chosen for the download
  has: [STATION, DATE, TMIN]
  columns: {time: DATE, temperature: TAVG, minimum: TMIN, speed: AWND@10, direction: none}
- name: CIMIS
  has: [Stn Id, CIMIS Region]
  dates: month-first
  zone: '-08:00'
- name: Florida Automated Weather Network
  has: [FAWN Station, Period]
  columns: {temperature: [2m T avg@2, 60cm T avg@0.6], minimum: [2m T min@2, 60cm T min@0.6]}
