"""The everyday words for the three routing profiles."""

from __future__ import annotations

import re

from emvrp._read.sheets.headers import without_accents

# Each entry is a whole cell. Hyphens, underscores and spaces within it do not count. A motorbike, a scooter or a bus
# fits none of the three, and nor do words such as "camioneta" that mean a van in one country and a lorry in another.
_WORDS = {
    "car": "car auto automobile driving driving-car van small-van large-van panel-van minivan lcv pkw wagen "
    "transporter kleintransporter lieferwagen kastenwagen voiture camionnette fourgon fourgonnette utilitaire coche "
    "turismo furgoneta furgón carro carrinha furgão furgone macchina bestelwagen bestelbus bestelauto samochód "
    "dostawczy mobil araba otomobil kamyonet автомобиль легковой фургон 車 乗用車 バン 汽车 面包车",
    "bicycle": "bicycle bike cycle cycling cycling-regular cycling-electric cargo-bike cargo-bicycle cargo-trike "
    "pedelec fahrrad rad lastenrad lastenfahrrad vélo vélo-cargo bicyclette triporteur bici bicicleta "
    "bicicleta-de-carga bicicletta fiets bakfiets vrachtfiets rower rower-cargo sepeda bisiklet велосипед 自転車 "
    "自行车",
    "lorry": "lorry truck hgv driving-hgv heavy-truck rigid lkw lastwagen lastkraftwagen camion poids-lourd caminhão "
    "camião vrachtwagen vrachtauto ciężarówka truk kamyon грузовик トラック 卡车 货车",
}
_ELECTRIC = re.compile(r"^(electric|elektro|e)(?=...)")


def _key(text: str) -> str:
    return re.sub(r"[\s_-]+", "", without_accents(text).casefold())


_PROFILE_OF_WORD = {_key(word): profile for profile, words in _WORDS.items() for word in words.split()}


def profile_called(text: str) -> str | None:
    """Return "car", "bicycle" or "lorry", or None if the text is no known word. An e-bike is a bike, and so on."""
    key = _key(text)
    return _PROFILE_OF_WORD.get(key) or _PROFILE_OF_WORD.get(_ELECTRIC.sub("", key))
