"""The words that the titles of columns are made of, by their meaning.

A word may have several meanings. Its plural in -s is found too, and its case and accents do not matter. The list can
never be complete, and need not be: a word that is missing here puts its column in doubt.
"""

from __future__ import annotations

from emvrp._read.cells import units

WORDS = {
    # Names and labels. A "party" is the customer, and a "site" is its place.
    "name": "name surname firstname lastname vorname nachname prénom apellido isim label title nom nombre nome naam "
    "libellé bezeichnung nazwa nama adı 名前 名称 車両名 氏名 название имя",
    "party": "stop customer cust client company business recipient consignee store shop outlet account receiver kunde "
    "kunden firma empfänger filiale société destinataire magasin cliente clienti empresa tienda parada loja "
    "destinatario azienda klant klient müşteri pelanggan toko 配送先 顧客 店舗 客户 клиент",
    "site": "site place location loc destination dest node standort lieu lugar ubicación locatie lokasi 地点",
    "city": "city orts town suburb village ort stadt ville commune ciudad localidad municipio cidade città comune "
    "plaats stad miasto kota 城市 город",
    "address": "address addr street st adresse anschrift straße rue dirección calle domicilio indirizzo endereço rua "
    "logradouro adres straat ulica alamat 住所 地址 адрес",
    "zone": "zone zona territory territorio sector gebiet",
    "postal": "zusatz wilaya governorate ward prefecture canton département departamento comuna distrito municipality "
    "locality borough landmark kreis gemeinde quartier provincie provinsi kabupaten kecamatan kelurahan ilçe mahalle "
    "şehir województwo район область регион 省 市区町村 postcode postal zip zipcode plz postleitzahl cp cep cap "
    "pincode house haus apartment apt floor building line country county province state region district neighborhood "
    "neighbourhood land bundesland pays país provincia estado uf bairro barrio colonia 郵便番号 都道府県",
    "contact": "contact whatsapp cell handy móvil portable courriel phone tel telephone mobile fax email mail sms url "
    "website link person telefon ansprechpartner téléphone teléfono telefone celular correo contacto contato telefoon "
    "telepon 電話 电话 телефон",
    "code": "id code ref reference key barcode tracking sku uuid guid identifier código codice kode kod 番号 编号 "
    "コード",
    "number": "no n nr num number nummer numéro nombre numer nomor номер #",
    "order": "order job shipment consignment task auftrag auftrags bestellung bestell sendung commande pedido orden "
    "ordine encomenda zamówienie sipariş 注文 订单 заказ заказа",
    "job": "job shipment consignment task",  # Unlike that of an order, the time of one of these may be a rule.
    "kind": "type tipe kind role category class typ art tipo categoría catégorie kategorie kategori ruolo tipi soort "
    "種別 类型 тип",
    "action": "action activity task direction operation",
    "flag": "flag",
    "note": "note comment remark instruction description desc memo info information detail message bemerkung notiz "
    "hinweis kommentar beschreibung commentaire remarque nota observaciones observação observações obs comentario "
    "descripción descrição opmerking opmerkingen uwagi catatan keterangan 備考 备注 комментарий",
    "detail": "item material odometer odómetro hodômetro manufacturer hersteller baujahr ano año année anno currency "
    "language timezone salesperson rating population product article goods cargo freight color colour icon image "
    "photo make model brand year vin produkt artikel farbe produit couleur producto produto marca modelo marke modell "
    "marque modèle 商品",
    "index": "index idx unnamed fid node objectid oid row",
    # Coordinates. The words of "metres" suggest a national grid, and those of "globe" suggest degrees.
    "x": "x xcoord coordx posx xpos easting rechtswert",
    "y": "y ycoord coordy posy ypos northing hochwert",
    "metres": "easting northing rechtswert hochwert",
    "lat": "lat latitude breite breitengrad latitud latitudine breedtegraad enlem lintang 緯度 纬度 широта",
    "lon": "lon lng long longitude länge längengrad longitud longitudine lengtegraad boylam bujur 経度 经度 долгота",
    "point": "gps waypoint coord coordinate position pos geo geom geometry wkt point geocode geolocation map "
    "koordinate koordinaten coordonnée coordenada punto ponto 座標 坐标 координаты",
    "globe": "gps geo geocode geolocation wgs deg degree dd",
    # Loads and money. Empties are what a delivery of drinks takes back.
    "weight": "weight wt wgt mass masse gewicht poids peso tonnage waga berat ağırlık 重量 вес",
    "demand": "demand load demande demanda bedarf nachfrage ladung carga carico domanda vraag talep permintaan 需要 "
    "需要量 需求 需求量 спрос",
    "deliver": "delivery deliveries deliver delivered drop dropoff receiving linehaul ship shipping shipped liefer "
    "lieferung anlieferung livraison entrega consegna levering bezorg dostawa dostawy 配達 配送 доставки del",
    "pickup": "pickup pick collect collected collection return returned backhaul empties abhol abholung leergut "
    "retoure retour enlèvement collecte recogida coleta ritiro 集荷 col",
    "collect": "collect",  # An amount to collect is cash.
    "return": "return",
    "count": "nb cnt qtde itens quantity quantities qty count units item piece pcs menge anzahl stück quantité "
    "cantidad unidades quantidade qtd quantità aantal ilość jumlah adet 数量 台数 количество",
    "amount": "amount",
    "each": "unit each per average avg mean media moyenne uom pro par por einheit unité unidad",
    "volume": "volume ldm vol cube cubic volumen 容積 体积 объем",
    "pallet": "pallet epal pales stellplätze plt palette paletten palet パレット",
    "cage": "cage rollcage trolley",
    "box": "box boxes crate carton case tote parcel package colli colis kisten pakete caja bulto paquete caixa pacote",
    "size": "size taille length width height dimension breite länge höhe",
    "money": "frais valeur price cost charge value payment pay paid invoice fee balance cod rate cash preis kosten "
    "wert betrag rechnung rechnungs prix coût montant precio costo coste valor importe preço custo prezzo prijs",
    "payment": "price invoice payment paid fee cash cod preis betrag rechnung rechnungs prix montant frais precio "
    "importe preço prezzo prijs",
    "cost": "cost kosten coût costo coste custo",
    "price": "price rate preis prix precio preço prezzo prijs",
    "skip": "penalidade penalización pénalité skip skipping skipped penalty prize missed unserved undelivered "
    "outsourcing outsource omit unassigned",
    "penalty": "penalty prize penalidade penalización pénalité",
    # Times. A "record" is a time that is only logged, and so is no rule.
    "time": "time hour hours zeit zeiten uhrzeit heure horaire hora horario horaria tiempo tempo temps ora orario tm "
    "zaman tijd czas waktu jam 時間 時刻 时间 время",
    "window": "window slot tw timeslot timeframe appointment fenster créneau fenêtre plage ventana franja janela "
    "finestra fascia venster okno 時間帯 时间窗 окно",
    "visit": "arrive arrival visit booked booking requested preferred when complete termin ankunft arrivée llegada "
    "visita visite 指定",
    "date": "date day datetime datum tag fecha data día jour tanggal 日付 日期 дата",
    "weekday": "mon monday tue tuesday wed wednesday thu thursday fri friday sat saturday sun sunday",
    "planned": "planned estimated expected est approx agreed scheduled geplante estimado",
    "record": "created create créé creado criado creation update updated modified placed timestamp entered actual "
    "printed invoiced ordered eta erstellt",
    "earliest": "earliest ready open opening early öffnungs frühestens früheste ouverture apertura abertura 最早",
    "latest": "prazo latest due deadline close closing cutoff late spätestens späteste fermeture cierre chiusura 最晚",
    "start": "start starting begin from after later von ab beginn début desde inicio inicial inizio başlangıç vanaf "
    "開始 开始 から начало",
    "end": "end ending finish to until till before earlier by bis ende fin hasta final fim fine tot einde bitiş 終了 "
    "结束 まで конец окончание",
    "depart": "depart departure départ abfahrt salida",
    "due": "due",
    "open": "open",
    "to": "to",
    "when": "when",
    "before": "before earlier",
    "after": "after later",
    "service": "service servicing unload unloading loading offload dwell handling onsite standzeit entlade servicio "
    "serviço servizio servis descarga atendimento déchargement 作業 滞在 服务 обслуживания",
    "duration": "duration dauer durée duración duração durata duur durasi süre süresi",
    "length": "length",
    "travel": "travel drive driving transit lead fahr",
    # Requirements, limits, and whether a row takes part.
    "skill": "skill qualification capability capabilities specialty specialties anforderung anforderungen compétence "
    "habilidades",
    "needs": "req require required requirement need needed equipment feature tag temperature temp",
    "gear": "tail lift taillift liftgate cold chain fridge refrigerated refrigeration reefer freezer frozen chilled "
    "crane forklift adr hazmat",
    "limit": "max maximum limit restriction longest maximal maximale máximo máxima 最大",
    "capacity": "capacity capacities cap payload kapazität nutzlast zuladung capacité capacidad capacidade capacità "
    "capaciteit kapasitas kapasite utile util 積載量 容量 载重 грузоподъемность",
    "payload": "payload nutzlast zuladung utile util 積載量",
    "unmodelled": "precedence predecessor successor paired pair release reload break lunch pause mittagspause "
    "blackout overtime wage",
    "status": "status state état statut estado stato situação zustand статус",
    "active": "active enabled include included aktiv actif activo ativo attivo",
    "inactive": "inactive disabled unavailable cancelled canceled exclude excluded deleted storniert annulé cancelado",
    "visited": "visited",
    # Vehicles.
    "vehicle": "vehicle vehicles van truck lorry lorries fleet fahrzeug fahrzeuge lkw véhicule camion vehículo "
    "veículo veicolo voertuig pojazd kendaraan araç 車両 车辆",
    "driver": "driver livreur courier fahrer chauffeur conducteur conductor chofer motorista autista ドライバー "
    "водитель",
    "assigned": "assigned assign assignee assignment",
    "tied": "allowed usual regular dedicated only stamm",
    "depot": "depot wh center centre depo warehouse hub base home lager entrepôt almacén bodega depósito magazzino "
    "magazijn gudang 倉庫 仓库 склад",
    "empty": "empty eigen vide tara kerb curb tare unladen unloaded leer",
    "full": "full laden loaded voll",
    "gross": "gross 総重量 gvw gvwr gvm mam mma zgg ptac zul brutto brut bruto",
    "net": "net netto neto",
    "total": "total tot gesamt",
    "fuel": "fuel consumption diesel verbrauch kraftstoff carburant consommation combustible consumo combustível",
    "energy": "energy battery batterie akku batería",
    "charge": "charge soc charged level ladestand ladezustand",
    "reserve": "reserve reserva riserva rezerwa",
    "recuperation": "recuperation regeneration regen regenerative rekuperation récupération recuperación "
    "recuperação recupero recuperatie",
    "efficiency": "efficiency wirkungsgrad rendement eficiencia efficienza",
    "profile": "profile profil perfil profilo profiel routing",
    "tank": "tank",
    "co2": "co2",
    "factor": "factor faktor fator",
    "fixed": "fixed daily fix fixe fijo fixo fisso",
    "available": "avail available availability many verfügbar disponible disponível",
    "tally": "number num nombre vehicles",  # Alone, these may head a count.
    "plate": "registration reg plate license licence kennzeichen immatriculation matrícula placa targa kenteken",
    "shift": "shift working work schicht arbeits turno jornada",
    "closed": "closed roundtrip",
    "distance": "distance dist range mileage entfernung reichweite distancia autonomie autonomía",
    "range": "range reichweite autonomie autonomía",
    "speed": "speed mph kph kmh kmph geschwindigkeit vitesse velocidad velocidade velocità",
    "mph": "mph",
    "mpg": "mpg",
    # The two ends of a leg, in a list of distances.
    "origin": "origin origem origen source input src orig",
    "target": "destination target dest dst near nach",
    "never": "no not non never kein keine nicht",
}
# The words of these meanings have others too, as a "créneau réservé" is no reserve. They count as unknown to every rule
# that does not ask for them.
NARROW = frozenset({"reserve", "recuperation", "efficiency", "profile"})
# These are known, and change no title's meaning.
FILLERS = (
    "of the in at on for between if is has a an off up how be must than sum decimal space road trip route "
    "de du des la le d di da do dos der im en 荷物"
)
# A unit is a word too, so that a rule can say which kinds of unit fit it.
UNITS = {
    "mass_unit": units.LOADS,
    "length_unit": units.DISTANCES,
    "time_unit": units.TIMES,
    "minutes": {word: unit for word, unit in units.TIMES.items() if unit != "h"},
    "volume_unit": units.VOLUMES,
    "energy_unit": units.FUELS,
    "currency": units.MONEY,
    "percent": {"%": "%", "percent": "%", "pct": "%"},
}
