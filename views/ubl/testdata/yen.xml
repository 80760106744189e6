<?xml version="1.0" encoding="UTF-8"?>
<Invoice xmlns="urn:oasis:names:specification:ubl:schema:xsd:Invoice-2" xmlns:cac="urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2" xmlns:cbc="urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2">
  <cbc:CustomizationID>urn:cen.eu:en16931:2017</cbc:CustomizationID>
  <cbc:ID>INV-000005</cbc:ID>
  <cbc:IssueDate>2026-05-01</cbc:IssueDate>
  <cbc:DueDate>2026-05-01</cbc:DueDate>
  <cbc:InvoiceTypeCode>380</cbc:InvoiceTypeCode>
  <cbc:DocumentCurrencyCode>JPY</cbc:DocumentCurrencyCode>
  <cac:InvoicePeriod>
    <cbc:StartDate>2026-04-01</cbc:StartDate>
    <cbc:EndDate>2026-04-30</cbc:EndDate>
  </cac:InvoicePeriod>
  <cac:AccountingSupplierParty>
    <cac:Party>
      <cac:PostalAddress>
        <cbc:StreetName>Hafenstraße 1</cbc:StreetName>
        <cbc:AdditionalStreetName>20457 Hamburg</cbc:AdditionalStreetName>
        <cac:Country>
          <cbc:IdentificationCode>DE</cbc:IdentificationCode>
        </cac:Country>
      </cac:PostalAddress>
      <cac:PartyTaxScheme>
        <cbc:CompanyID>DE123456789</cbc:CompanyID>
        <cac:TaxScheme>
          <cbc:ID>VAT</cbc:ID>
        </cac:TaxScheme>
      </cac:PartyTaxScheme>
      <cac:PartyLegalEntity>
        <cbc:RegistrationName>Wolke &amp; Söhne GmbH</cbc:RegistrationName>
      </cac:PartyLegalEntity>
      <cac:Contact>
        <cbc:ElectronicMail>billing@example.com</cbc:ElectronicMail>
      </cac:Contact>
    </cac:Party>
  </cac:AccountingSupplierParty>
  <cac:AccountingCustomerParty>
    <cac:Party>
      <cac:PartyIdentification>
        <cbc:ID>yen</cbc:ID>
      </cac:PartyIdentification>
      <cac:PostalAddress>
        <cbc:StreetName>1 Quay</cbc:StreetName>
        <cbc:AdditionalStreetName>Floor 2</cbc:AdditionalStreetName>
        <cac:AddressLine>
          <cbc:Line>Dock 3, Port</cbc:Line>
        </cac:AddressLine>
        <cac:Country>
          <cbc:IdentificationCode>JP</cbc:IdentificationCode>
        </cac:Country>
      </cac:PostalAddress>
      <cac:PartyLegalEntity>
        <cbc:RegistrationName>&lt;yen&gt; Ltd</cbc:RegistrationName>
        <cbc:CompanyID>T1234567890123</cbc:CompanyID>
      </cac:PartyLegalEntity>
      <cac:Contact>
        <cbc:ElectronicMail>yen@example.com</cbc:ElectronicMail>
      </cac:Contact>
    </cac:Party>
  </cac:AccountingCustomerParty>
  <cac:PaymentTerms>
    <cbc:Note>It has been paid from your balance. Nothing is due.</cbc:Note>
  </cac:PaymentTerms>
  <cac:TaxTotal>
    <cbc:TaxAmount currencyID="JPY">363</cbc:TaxAmount>
    <cac:TaxSubtotal>
      <cbc:TaxableAmount currencyID="JPY">3633</cbc:TaxableAmount>
      <cbc:TaxAmount currencyID="JPY">363</cbc:TaxAmount>
      <cac:TaxCategory>
        <cbc:ID>S</cbc:ID>
        <cbc:Percent>10</cbc:Percent>
        <cac:TaxScheme>
          <cbc:ID>VAT</cbc:ID>
        </cac:TaxScheme>
      </cac:TaxCategory>
    </cac:TaxSubtotal>
  </cac:TaxTotal>
  <cac:LegalMonetaryTotal>
    <cbc:LineExtensionAmount currencyID="JPY">3633</cbc:LineExtensionAmount>
    <cbc:TaxExclusiveAmount currencyID="JPY">3633</cbc:TaxExclusiveAmount>
    <cbc:TaxInclusiveAmount currencyID="JPY">3996</cbc:TaxInclusiveAmount>
    <cbc:PrepaidAmount currencyID="JPY">3996</cbc:PrepaidAmount>
    <cbc:PayableAmount currencyID="JPY">0</cbc:PayableAmount>
  </cac:LegalMonetaryTotal>
  <cac:InvoiceLine>
    <cbc:ID>1</cbc:ID>
    <cbc:InvoicedQuantity unitCode="C62">2</cbc:InvoicedQuantity>
    <cbc:LineExtensionAmount currencyID="JPY">3600</cbc:LineExtensionAmount>
    <cac:InvoicePeriod>
      <cbc:StartDate>2026-04-01</cbc:StartDate>
      <cbc:EndDate>2026-04-30</cbc:EndDate>
    </cac:InvoicePeriod>
    <cac:Item>
      <cbc:Description>2 seats · yen · 1 April 2026 – 30 April 2026</cbc:Description>
      <cbc:Name>Cloud · Team · Purchase · 1 month</cbc:Name>
      <cac:SellersItemIdentification>
        <cbc:ID>cloud-jp</cbc:ID>
      </cac:SellersItemIdentification>
      <cac:ClassifiedTaxCategory>
        <cbc:ID>S</cbc:ID>
        <cbc:Percent>10</cbc:Percent>
        <cac:TaxScheme>
          <cbc:ID>VAT</cbc:ID>
        </cac:TaxScheme>
      </cac:ClassifiedTaxCategory>
    </cac:Item>
    <cac:Price>
      <cbc:PriceAmount currencyID="JPY">1800</cbc:PriceAmount>
    </cac:Price>
  </cac:InvoiceLine>
  <cac:InvoiceLine>
    <cbc:ID>2</cbc:ID>
    <cbc:InvoicedQuantity unitCode="C62">2500000</cbc:InvoicedQuantity>
    <cbc:LineExtensionAmount currencyID="JPY">12</cbc:LineExtensionAmount>
    <cac:InvoicePeriod>
      <cbc:StartDate>2026-04-01</cbc:StartDate>
      <cbc:EndDate>2026-04-30</cbc:EndDate>
    </cac:InvoicePeriod>
    <cac:AllowanceCharge>
      <cbc:ChargeIndicator>false</cbc:ChargeIndicator>
      <cbc:AllowanceChargeReason>Rounding</cbc:AllowanceChargeReason>
      <cbc:Amount currencyID="JPY">1</cbc:Amount>
    </cac:AllowanceCharge>
    <cac:Item>
      <cbc:Description>2,500,000 tokens · 1 April 2026 – 30 April 2026</cbc:Description>
      <cbc:Name>Cloud · Tokens · Large</cbc:Name>
      <cac:SellersItemIdentification>
        <cbc:ID>cloud-jp</cbc:ID>
      </cac:SellersItemIdentification>
      <cac:ClassifiedTaxCategory>
        <cbc:ID>S</cbc:ID>
        <cbc:Percent>10</cbc:Percent>
        <cac:TaxScheme>
          <cbc:ID>VAT</cbc:ID>
        </cac:TaxScheme>
      </cac:ClassifiedTaxCategory>
    </cac:Item>
    <cac:Price>
      <cbc:PriceAmount currencyID="JPY">5</cbc:PriceAmount>
      <cbc:BaseQuantity unitCode="C62">1000000</cbc:BaseQuantity>
    </cac:Price>
  </cac:InvoiceLine>
  <cac:InvoiceLine>
    <cbc:ID>3</cbc:ID>
    <cbc:InvoicedQuantity unitCode="C62">1501</cbc:InvoicedQuantity>
    <cbc:LineExtensionAmount currencyID="JPY">13</cbc:LineExtensionAmount>
    <cac:InvoicePeriod>
      <cbc:StartDate>2026-04-01</cbc:StartDate>
      <cbc:EndDate>2026-04-30</cbc:EndDate>
    </cac:InvoicePeriod>
    <cac:Item>
      <cbc:Description>1,501 calls · 1 April 2026 – 30 April 2026</cbc:Description>
      <cbc:Name>Cloud · Calls</cbc:Name>
      <cac:SellersItemIdentification>
        <cbc:ID>cloud-jp</cbc:ID>
      </cac:SellersItemIdentification>
      <cac:ClassifiedTaxCategory>
        <cbc:ID>S</cbc:ID>
        <cbc:Percent>10</cbc:Percent>
        <cac:TaxScheme>
          <cbc:ID>VAT</cbc:ID>
        </cac:TaxScheme>
      </cac:ClassifiedTaxCategory>
    </cac:Item>
    <cac:Price>
      <cbc:PriceAmount currencyID="JPY">13</cbc:PriceAmount>
      <cbc:BaseQuantity unitCode="C62">1501</cbc:BaseQuantity>
    </cac:Price>
  </cac:InvoiceLine>
  <cac:InvoiceLine>
    <cbc:ID>4</cbc:ID>
    <cbc:InvoicedQuantity unitCode="E34">90.5</cbc:InvoicedQuantity>
    <cbc:LineExtensionAmount currencyID="JPY">8</cbc:LineExtensionAmount>
    <cac:InvoicePeriod>
      <cbc:StartDate>2026-04-01</cbc:StartDate>
      <cbc:EndDate>2026-04-30</cbc:EndDate>
    </cac:InvoicePeriod>
    <cac:Item>
      <cbc:Description>90.5 GB · 100.5 GB used in all · 1 April 2026 – 30 April 2026</cbc:Description>
      <cbc:Name>Cloud · Transfer</cbc:Name>
      <cac:SellersItemIdentification>
        <cbc:ID>cloud-jp</cbc:ID>
      </cac:SellersItemIdentification>
      <cac:ClassifiedTaxCategory>
        <cbc:ID>S</cbc:ID>
        <cbc:Percent>10</cbc:Percent>
        <cac:TaxScheme>
          <cbc:ID>VAT</cbc:ID>
        </cac:TaxScheme>
      </cac:ClassifiedTaxCategory>
    </cac:Item>
    <cac:Price>
      <cbc:PriceAmount currencyID="JPY">0.09</cbc:PriceAmount>
    </cac:Price>
  </cac:InvoiceLine>
</Invoice>
