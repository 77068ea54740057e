<?xml version="1.0" encoding="UTF-8"?>
<solution xmlns="http://sndlib.zib.de/solution" version="1.0">
 <linkConfigurations>
  <linkConfiguration linkId="Coast_road">
   <installedModule>
    <capacity>5</capacity>
    <installCount>1</installCount>
   </installedModule>
   <installedModule>
    <capacity>10</capacity>
    <installCount>2</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L2">
   <installedModule>
    <capacity>10</capacity>
    <installCount>2</installCount>
   </installedModule>
  </linkConfiguration>
  <linkConfiguration linkId="L3">
   <installedModule>
    <capacity>10</capacity>
    <installCount>3</installCount>
   </installedModule>
  </linkConfiguration>
 </linkConfigurations>
 <demandRoutings state="NOS">
  <demandRouting demandId="Malaga_Leon">
   <flowPath>
    <flowPathValue>12.5</flowPathValue>
    <routingPath>
     <linkId>L3</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
  <demandRouting demandId="A_Coruna_Malaga">
   <flowPath>
    <flowPathValue>8</flowPathValue>
    <routingPath>
     <linkId>Coast_road</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
 </demandRoutings>
 <demandRoutings state="Coast_road">
  <demandRouting demandId="A_Coruna_Malaga">
   <flowPath>
    <flowPathValue>8</flowPathValue>
    <routingPath>
     <linkId>L2</linkId>
     <linkId>L3</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
 </demandRoutings>
 <demandRoutings state="L3">
  <demandRouting demandId="Malaga_Leon">
   <flowPath>
    <flowPathValue>12.5</flowPathValue>
    <routingPath>
     <linkId>Coast_road</linkId>
     <linkId>L2</linkId>
    </routingPath>
   </flowPath>
  </demandRouting>
 </demandRoutings>
</solution>
